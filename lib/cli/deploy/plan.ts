import type { Job } from 'kubernetes-types/batch/v1';
import type { Manifest } from '../../core/kubernetes/types';
import { Labels } from '../../core/model/labels';
import { pickBy, sameData } from '../../core/util/json';
import { conditionOf } from '../runs/state';
import { DEPLOYED_BY } from './inventory';

export type Action =
  /** A workload is new, and runs. */
  | 'start'
  /** A stream or a server gets new pods. */
  | 'restart'
  /** A workload that is not finished is deleted or suspended. */
  | 'stop'
  | 'create'
  | 'change'
  | 'delete'
  /** It has left the chart, and stays in the cluster. */
  | 'keep';

export interface Step {
  readonly action: Action;
  readonly object: Manifest;
  readonly reason?: string;
}

interface WorkloadSpec {
  readonly template?: object;
  readonly replicas?: number;
  readonly suspend?: boolean;
}

/** They hold data, or others' objects, which no later deploy could bring back. */
const NEVER_DELETED = ['Namespace', 'PersistentVolumeClaim', 'PersistentVolume', 'Secret', 'CustomResourceDefinition'];
const RUNS_ONCE = ['Job', 'Pod'];
const RUNS_FOR_EVER = ['StatefulSet', 'Deployment'];

export const isWorkload = ({ kind }: Manifest): boolean => [...RUNS_ONCE, ...RUNS_FOR_EVER, 'CronJob'].includes(kind);

const specOf = ({ spec }: Manifest): WorkloadSpec => spec ?? {};
const isPaused = (object: Manifest): boolean => specOf(object).suspend === true || specOf(object).replicas === 0;

export function hasEnded(object: Manifest): boolean {
  const { phase } = (object.status ?? {}) as { phase?: string };
  return phase === 'Succeeded' || phase === 'Failed' || Boolean(conditionOf(object as Job, 'Complete', 'Failed'));
}

const isRunning = (object: Manifest): boolean =>
  isWorkload(object) && object.kind !== 'CronJob' && !isPaused(object) && !hasEnded(object);

/** A namespace in a manifest means nothing for a kind that has none. */
export function counterpartOf(
  { apiVersion, kind, metadata }: Manifest,
  live: readonly Manifest[],
): Manifest | undefined {
  const groupOf = (version: string): string => version.replace(/\/?v[^/]*$/, '');
  return live.find(
    (each) =>
      each.kind === kind &&
      each.metadata.name === metadata.name &&
      (each.metadata.namespace ?? metadata.namespace) === metadata.namespace &&
      groupOf(each.apiVersion) === groupOf(apiVersion),
  );
}

/** Kueue refuses to move a running StatefulSet or Deployment into a queue or out of one, or keeps its quota if it does. */
export function needsReplacing(object: Manifest, before: Manifest): boolean {
  const queueOf = ({ metadata }: Manifest): string | undefined => metadata.labels?.['kueue.x-k8s.io/queue-name'];
  // Kueue itself labels what it takes into a namespace's default queue.
  return RUNS_FOR_EVER.includes(object.kind) && (queueOf(object) ?? 'default') !== (queueOf(before) ?? 'default');
}

/** What a user would call the object's content. */
function contentOf({ metadata: { labels, annotations }, ...object }: Manifest): object {
  const isOwn = (key: string): boolean => key === DEPLOYED_BY || key.startsWith('kubectl.kubernetes.io/');
  return { ...object, status: undefined, labels, annotations: pickBy(annotations, (key) => !isOwn(key)) };
}

/** @param after The object as the API server would store it. */
export function stepFor(object: Manifest, before: Manifest | undefined, after: Manifest | undefined): Step | undefined {
  if (!before || !after) return { action: isRunning(object) ? 'start' : 'create', object };
  if (sameData(contentOf(before), contentOf(after))) return undefined;
  if (isRunning(before) !== isRunning(after)) return { action: isRunning(after) ? 'start' : 'stop', object };
  const restarts =
    isRunning(after) &&
    RUNS_FOR_EVER.includes(object.kind) &&
    !sameData(specOf(before).template, specOf(after).template);
  return { action: restarts ? 'restart' : 'change', object };
}

/**
 * What becomes of the objects that have left the chart.
 * @param runs The launched and scheduled Jobs that are active.
 */
export function stepsForLeft(left: readonly Manifest[], runs: readonly Manifest[]): Step[] {
  const runsOf = ({ metadata }: Manifest): Manifest[] =>
    runs.filter(
      (run) =>
        run.metadata.namespace === metadata.namespace && run.metadata.labels?.[Labels.WORKLOAD] === metadata.name,
    );
  const busy = left.filter((object) => object.kind === 'CronJob' && runsOf(object).length > 0);
  return left.map((object): Step => {
    const { kind, metadata } = object;
    if (NEVER_DELETED.includes(kind))
      return { action: 'keep', object, reason: 'it may hold data, so delete it yourself' };
    // A run may need its schedule's ServiceAccount, Role, quota or queue, but nothing of another run or of a stream.
    const schedule = busy.find(
      (each) =>
        each === object ||
        (each.metadata.namespace === metadata.namespace &&
          !isWorkload(object) &&
          (metadata.labels?.[Labels.WORKLOAD] ?? each.metadata.name) === each.metadata.name),
    );
    const [run] = schedule ? runsOf(schedule) : [];
    if (run)
      return { action: 'keep', object, reason: `until the run ${run.metadata.name} has ended, and you deploy again` };
    return { action: isRunning(object) ? 'stop' : 'delete', object };
  });
}

/** Whether a later deploy has yet to delete it. */
export const isPostponed = ({ action, object }: Step): boolean =>
  action === 'keep' && !NEVER_DELETED.includes(object.kind);
