import { Labels } from '../core/model/labels';
import { digest } from '../core/util/json';
import type { SettledInput } from './inputs';
import type { ChartObject, RenderedChart } from './render';

// Addresses are in deployed URNs, so a change to how one is made needs an alias for what it was before.

/** A chart stamps its namespace on these too, where it means nothing. */
const CLUSTER_SCOPED =
  /^(Namespace|Node|PersistentVolume|CustomResourceDefinition|APIService|CSIDriver|ResourceFlavor|Cluster[A-Z].*|.*Class|.*WebhookConfiguration|.*AdmissionPolicy(Binding)?)$/;
/** What cdk8s appends to a name that it makes from a path. */
const PATH_HASH = 'c8[0-9a-f]{6}';

/** How an address shows the part that an input decides. */
export const placeholderOf = ({ key }: SettledInput): string => `{${key}}`;

/** `namespace/name` by path. A name loses its hash and ends in `/*`, so that a new run replaces the old one. */
export function addressesOf(objects: readonly ChartObject[]): Map<string, string> {
  const runs = objects.flatMap(
    ({ manifest }) => /^[0-9a-f]{10}$/.exec(manifest.metadata.labels?.[Labels.RUN] ?? '') ?? [],
  );
  const hashes = new RegExp(`-(${[PATH_HASH, ...new Set(runs)].join('|')})\\b`, 'g');
  const addresses = new Map<string, string>();
  for (const { path, manifest } of objects) {
    const { name, namespace } = manifest.metadata;
    if (!name) continue;
    const stem = name.replace(hashes, '');
    const place = namespace && !CLUSTER_SCOPED.test(manifest.kind) ? `${namespace}/` : '';
    addresses.set(path, `${place}${stem}${stem === name ? '' : '/*'}`);
  }
  return addresses;
}

/**
 * Any input may be unknown in some preview, and a URN must be the same there as in `up`. So addresses come from
 * stand-ins, also for inputs that are known. An input keeps its value only where `define` cannot do without it.
 */
export function addressesWithout(
  inputs: readonly SettledInput[],
  chart: RenderedChart,
  renderWith: (valueOf: (input: SettledInput) => string | undefined) => RenderedChart,
): Map<string, string> {
  const standIn = ({ key }: SettledInput): string => `input${digest(key, 8)}`;
  const attempt = (open: readonly SettledInput[]): Map<string, string> => {
    try {
      return addressesOf(renderWith((input) => (open.includes(input) ? standIn(input) : undefined)).objects);
    } catch {
      return new Map();
    }
  };
  const actual = addressesOf(chart.objects);
  const isComplete = (addresses: Map<string, string>): boolean =>
    [...actual.keys()].every((path) => addresses.has(path));

  // A secret is refused in a name.
  const candidates = inputs.filter(({ secret }) => !secret);
  const allOpen = candidates.length > 0 ? attempt(candidates) : actual;
  let someOpen = actual;
  const open: SettledInput[] = [];
  for (const input of isComplete(allOpen) ? [] : candidates) {
    const addresses = attempt([...open, input]);
    if (!isComplete(addresses)) continue;
    open.push(input);
    someOpen = addresses;
  }

  const shown = (address: string): string =>
    candidates.reduce((text, input) => text.split(standIn(input)).join(placeholderOf(input)), address);
  return new Map([...actual.keys()].map((path) => [path, shown(allOpen.get(path) ?? (someOpen.get(path) as string))]));
}
