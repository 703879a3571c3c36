import { MUTABLE_JOB_FIELDS } from '../core/workload/controllers/job';
import { digest } from '../core/util/json';
import type { Manifest } from '../core/kubernetes/types';
import { Labels } from '../core/model/labels';
import { PINNED_TO } from '../core/model/run-hash';
import type { PlannedObject } from './plan';

const CONTENT = 'openflow/pinned-content';

/**
 * Pulumi replaces an object where the API server would refuse a change, which would rerun a pinned job.
 * So the run's ConfigMap keeps a digest of the whole run that Pulumi never updates, and the Job waits
 * until that digest is found to be the same.
 */
export interface Pin {
  /** The engine keeps ignored values even across a replacement, so each run id needs a resource of its own. */
  readonly addressSuffix: string;
  /** The same, for a resource that is named after its path. */
  readonly pathSuffix: string;
  readonly annotations: Readonly<Record<string, string>>;
  readonly ignoreChanges: readonly string[];
  /** Throws if the annotations of the deployed ConfigMap show another run. */
  check(deployed: Readonly<Record<string, string>> | undefined): void;
}

/** The pin that an object holds, if it is the ConfigMap of a pinned run. */
export function pinOf(
  { path, manifest, inputs, known }: PlannedObject,
  objects: readonly PlannedObject[],
): Pin | undefined {
  const { kind, metadata, data } = manifest;
  const runId = metadata.annotations?.[PINNED_TO];
  if (kind !== 'ConfigMap' || runId === undefined) return undefined;
  const job = objects.find((each) => each.path === path.replace(/[^/]+$/, 'Resource'));
  const content = digest(JSON.stringify([data, fixedFields(job?.manifest)]), 16);
  const named = typeof inputs.metadata.name === 'string';
  return {
    addressSuffix: `/${named ? `${metadata.labels?.[Labels.WORKLOAD]}@${runId}` : 'unknown-run'}`,
    pathSuffix: `/${named ? metadata.name : 'unknown-run'}`,
    annotations: { [CONTENT]: content },
    ignoreChanges: ['data', `metadata.annotations["${CONTENT}"]`],
    check(deployed) {
      if (!known || !job?.known || (deployed?.[CONTENT] ?? content) === content) return;
      throw new Error(
        `[${job.path}] The job is pinned to the run id "${runId}" and has changed; the deployed run is left as it is. ` +
          'Fix: Undo the change, or give a new runId to run it again.',
      );
    },
  };
}

function fixedFields(job: Manifest | undefined): unknown {
  return Object.entries((job?.spec ?? {}) as object).filter(([field]) => !MUTABLE_JOB_FIELDS.includes(field));
}
