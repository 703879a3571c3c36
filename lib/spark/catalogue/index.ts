import type { Distribution } from '../../core/distribution';
import { nearest } from '../../core/suggest';
import { CORE_PROPERTIES } from './core';
import { KUBERNETES_PROPERTIES } from './kubernetes';
import type { SparkProperty } from './property';

const ALL = [...KUBERNETES_PROPERTIES, ...CORE_PROPERTIES].sort((a, b) => (a.key < b.key ? -1 : 1));
const EXACT = new Map(ALL.filter(({ key }) => !key.endsWith('*')).map((property) => [property.key, property]));
const FAMILIES = ALL.filter(({ key }) => key.endsWith('*')).map((each) => [each.key.slice(0, -1), each] as const);

/** Every Kubernetes property of Spark, and the core ones that shape a pod. Other properties pass unchecked. */
export class SparkProperties {
  static all(): readonly SparkProperty[] {
    return ALL;
  }

  static find(key: string): SparkProperty | undefined {
    return EXACT.get(key) ?? FAMILIES.find(([prefix]) => key.startsWith(prefix) && key !== prefix)?.[1];
  }

  /** The default in one release, or the newest default where the version is unknown. */
  static defaultOf(property: SparkProperty, distribution: Distribution): string | undefined {
    const later = Object.entries(property.laterDefaults ?? {});
    return later.findLast(([version]) => !distribution.isOlderThan(version))?.[1] ?? property.default;
  }

  private constructor() {}
}

/** The catalogued key that an unknown one most likely misspells. */
export function meantKey(key: string): string | undefined {
  const parts = key.split('.');
  const inFamilies = FAMILIES.flatMap(([prefix]) => {
    const name = parts.slice(prefix.split('.').length - 1).join('.');
    return name ? [prefix + name] : [];
  });
  const candidates = [...EXACT.keys(), ...inFamilies];
  if (key.startsWith('spark.kubernetes.')) return nearest(key, candidates, 5);
  // Elsewhere, applications and connectors have keys of their own, so only a slip in one longer word counts.
  const bare = (text: string): string => text.toLowerCase().replace(/[._-]/g, '');
  const isSlip = (candidate: string): boolean => {
    const words = candidate.split('.');
    const differing = words.flatMap((word, index) =>
      word === parts[index] ? [] : [[word, parts[index] ?? ''] as const],
    );
    const [word = '', written = ''] = differing[0] ?? [];
    const edits = word.length < 4 ? 0 : word.length < 6 ? 1 : 2;
    return words.length === parts.length && differing.length === 1 && nearest(written, [word], edits) !== undefined;
  };
  return candidates.find((candidate) => bare(candidate) === bare(key)) ?? candidates.find(isSlip);
}
