import { Labels } from '../core/model/labels';
import type { ChartObject } from './render';

// Addresses are in deployed URNs, so a change to how one is made needs an alias for what it was before.

/** A chart stamps its namespace on these too, where it means nothing. */
const CLUSTER_SCOPED =
  /^(Namespace|Node|PersistentVolume|CustomResourceDefinition|APIService|CSIDriver|ResourceFlavor|Cluster[A-Z].*|.*Class|.*WebhookConfiguration|.*AdmissionPolicy(Binding)?)$/;

/** `namespace/name` by path. A run's name loses its hash and ends in `/*`, so that a new run replaces the old one. */
export function addressesOf(objects: readonly ChartObject[]): Map<string, string> {
  const runs = new Set(objects.map(({ manifest }) => manifest.metadata.labels?.[Labels.RUN]));
  const addresses = new Map<string, string>();
  for (const { path, manifest } of objects) {
    const { name, namespace } = manifest.metadata;
    if (!name) continue;
    const stem = name.replace(/-([0-9a-f]{10})\b/g, (whole, hash: string) => (runs.has(hash) ? '' : whole));
    const place = namespace && !CLUSTER_SCOPED.test(manifest.kind) ? `${namespace}/` : '';
    addresses.set(path, `${place}${stem}${stem === name ? '' : '/*'}`);
  }
  return addresses;
}
