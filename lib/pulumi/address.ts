import { Labels } from '../core/model/labels';
import type { ChartObject } from './render';

// Addresses are in deployed URNs, so a change to how one is made needs an alias for what it was before.

/** A chart stamps its namespace on these too, where it means nothing. */
const CLUSTER_SCOPED =
  /^(Namespace|Node|PersistentVolume|CustomResourceDefinition|APIService|CSIDriver|ResourceFlavor|Cluster[A-Z].*|.*Class|.*WebhookConfiguration|.*AdmissionPolicy(Binding)?)$/;
/** What cdk8s appends to a name that it makes from a path. */
const PATH_HASH = 'c8[0-9a-f]{6}';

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
