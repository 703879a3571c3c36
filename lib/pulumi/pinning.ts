import { MUTABLE_JOB_FIELDS } from '../core/controllers/job';
import { digest } from '../core/json';
import type { Manifest } from '../core/kube';
import { PINNED_TO } from '../core/run';

export const PINNED_CONTENT = 'openflow/pinned-content';

/**
 * Pulumi replaces an object where the API server would refuse a change, which would rerun a pinned job.
 * So such changes are ignored, and then found out by a digest that is ignored with them. A new run id
 * changes the name, and a replacement takes every input afresh.
 */
export function pinOf({ kind, metadata, spec, data }: Manifest): { content: string; ignored: string[] } | undefined {
  if (metadata.annotations?.[PINNED_TO] === undefined) return undefined;
  const fixed = Object.entries((spec ?? {}) as object).filter(([field]) => !MUTABLE_JOB_FIELDS.includes(field));
  const fields =
    kind === 'Job'
      ? [...new Set([...fixed.map(([field]) => field), ...SET_ONCE])].map((field) => `spec.${field}`)
      : ['data'];
  return {
    content: digest(JSON.stringify([fixed, data]), 16),
    ignored: [...fields, `metadata.annotations["${PINNED_CONTENT}"]`],
  };
}

/** Fields that the deployed Job may have although the new one lacks them. */
const SET_ONCE = ['completions', 'completionMode', 'podFailurePolicy', 'selector', 'successPolicy'];

export function pinnedChangeMessage(path: string, { metadata }: Manifest): string {
  return (
    `[${path}] The job is pinned to the run id "${metadata.annotations?.[PINNED_TO]}" and has changed; the deployed run is left as it is. ` +
    'Fix: Undo the change, or give a new runId to run it again.'
  );
}
