import type { Distribution } from '../../core/props/distribution';
import { memoized } from '../../core/util/memoized';
import { KnownReleases } from '../../core/findings/newer-release';
import { nearest } from '../../core/findings/suggest';
import { CORE_PROPERTIES } from './core';
import { KUBERNETES_PROPERTIES } from './kubernetes';
import type { SparkProperty } from './property';

export const SPARK_RELEASES = new KnownReleases('Spark', '4.3');

const ALL = [...KUBERNETES_PROPERTIES, ...CORE_PROPERTIES].sort((a, b) => (a.key < b.key ? -1 : 1));
const EXACT = new Map(ALL.filter(({ key }) => !key.endsWith('*')).map((property) => [property.key, property]));
const FAMILIES = ALL.filter(({ key }) => key.endsWith('*')).map((each) => [each.key.slice(0, -1), each] as const);
const familyOf = memoized((key) => FAMILIES.find(([prefix]) => key.startsWith(prefix) && key !== prefix)?.[1]);

/** Every Kubernetes property of Spark, and the core ones that shape a pod. Other properties pass unchecked. */
export class SparkProperties {
  static all(): readonly SparkProperty[] {
    return ALL;
  }

  static find(key: string): SparkProperty | undefined {
    return EXACT.get(key) ?? familyOf(key);
  }

  /** The default in one release, or the newest default where the version is unknown. */
  static defaultOf(property: SparkProperty, distribution: Distribution): string | undefined {
    const later = Object.entries(property.laterDefaults ?? {});
    return later.findLast(([version]) => !distribution.isOlderThan(version))?.[1] ?? property.default;
  }

  private constructor() {}
}

const bare = (text: string): string => text.toLowerCase().replace(/[._-]/g, '');
const candidateOf = (key: string): { key: string; words: string[]; bare: string } => ({
  key,
  words: key.split('.'),
  bare: bare(key),
});
const CANDIDATES = [...EXACT.keys()].map(candidateOf);

/** Every job of an app tends to have the same few keys that are not catalogued. */
export const meantKey = memoized(findMeantKey);

/** The catalogued key that an unknown one most likely misspells. */
function findMeantKey(key: string): string | undefined {
  const written = candidateOf(key);
  const inFamilies = FAMILIES.flatMap(([prefix]) => {
    const name = written.words.slice(prefix.split('.').length - 1).join('.');
    return name ? [candidateOf(prefix + name)] : [];
  });
  const candidates = [...CANDIDATES, ...inFamilies];
  if (key.startsWith('spark.kubernetes.'))
    return nearest(
      key,
      candidates.map((each) => each.key),
      5,
    );
  return (
    candidates.find((each) => each.bare === written.bare) ??
    candidates.find(({ words }) => isSlip(words, written.words))
  )?.key;
}

/** Applications and connectors have keys of their own, so only a slip in one longer word counts. */
function isSlip(words: readonly string[], written: readonly string[]): boolean {
  const differs = (word: string, index: number): boolean => word !== written[index];
  const index = words.length === written.length ? words.findIndex(differs) : -1;
  if (index < 0 || index !== words.findLastIndex(differs)) return false;
  const word = words[index] ?? '';
  return nearest(written[index] ?? '', [word], word.length < 4 ? 0 : word.length < 6 ? 1 : 2) !== undefined;
}
