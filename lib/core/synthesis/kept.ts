import type { Manifest } from '../kubernetes/types';

/** Whether deleting it loses data that no deploy brings back. */
export const holdsData = ({ kind }: Manifest): boolean =>
  ['Namespace', 'PersistentVolumeClaim', 'Secret'].includes(kind);

/** A copy with a deploy tool's annotation, unless the user gave that a value. */
export function annotated(manifest: Manifest, key: string, value: string): Manifest {
  const { metadata } = manifest;
  return { ...manifest, metadata: { ...metadata, annotations: { [key]: value, ...metadata.annotations } } };
}
