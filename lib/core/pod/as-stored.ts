import { allContainers, type PodSpec } from '../kubernetes/types';
import { canonicalQuantity } from '../kubernetes/quantity';

/** Flags that the API server leaves out when they are false. */
const PLAIN_FLAGS = new Set(['readOnly', 'hostNetwork', 'hostPID', 'hostIPC', 'stdin', 'stdinOnce', 'tty']);
/** Where empty text is kept, and means something. */
const KEPT_EMPTY = new Set([
  'labels',
  'annotations',
  'nodeSelector',
  'matchLabels',
  'volumeAttributes',
  'storageClassName',
]);

/**
 * Respells a pod, in place, as the API server will store it. A tool that compares the two would otherwise
 * see a change to a Job's template, and replace the Job, which runs it again.
 */
export function respellAsStored(spec: PodSpec): void {
  dropZeroValues(spec);
  const claims = (spec.volumes ?? []).flatMap(({ ephemeral }) => ephemeral?.volumeClaimTemplate?.spec ?? []);
  const holders = [spec, ...allContainers(spec), ...claims];
  for (const amounts of holders.flatMap(({ resources }) => [resources?.requests ?? {}, resources?.limits ?? {}])) {
    for (const [resource, quantity] of Object.entries(amounts)) amounts[resource] = canonicalQuantity(quantity);
  }
  for (const { emptyDir } of spec.volumes ?? []) {
    if (emptyDir?.sizeLimit !== undefined) emptyDir.sizeLimit = canonicalQuantity(emptyDir.sizeLimit);
  }
}

function dropZeroValues(value: unknown): void {
  if (Array.isArray(value)) return value.forEach(dropZeroValues);
  if (typeof value !== 'object' || value === null) return;
  for (const [key, field] of Object.entries(value)) {
    if (KEPT_EMPTY.has(key)) continue;
    const isZero =
      field === '' || (Array.isArray(field) && field.length === 0) || (field === false && PLAIN_FLAGS.has(key));
    if (isZero) delete (value as Record<string, unknown>)[key];
    else dropZeroValues(field);
  }
}
