import type { Job } from 'kubernetes-types/batch/v1';
import type { Pod } from 'kubernetes-types/core/v1';
import { KUEUE_QUEUE } from '../../checks/placement';
import type { Manifest } from '../../core/kubernetes/types';
import { Labels } from '../../core/model/labels';
import { pickBy, sameData } from '../../core/util/json';
import { hasEnded as podHasEnded } from '../kubernetes/pods';
import { hasFinished } from '../launching/launcher';
import { COPIES, DEPLOYED_BY, DIGEST } from './inventory';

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
  /** A later deploy has yet to delete it. */
  readonly isPostponed?: boolean;
}

interface WorkloadSpec {
  readonly template?: object;
  readonly replicas?: number;
  readonly suspend?: boolean;
}

/** They hold data, or others' objects, which no later deploy could bring back. */
const NEVER_DELETED = ['Namespace', 'PersistentVolumeClaim', 'PersistentVolume', 'Secret', 'CustomResourceDefinition'];
const FOR_RUNS = ['ServiceAccount', 'Role', 'RoleBinding', 'NetworkPolicy', 'LocalQueue'];
const RUNS_ONCE = ['Job', 'Pod'];
const RUNS_FOR_EVER = ['StatefulSet', 'Deployment'];

export const isWorkload = ({ kind }: Manifest): boolean => [...RUNS_ONCE, ...RUNS_FOR_EVER, 'CronJob'].includes(kind);

const specOf = ({ spec }: Manifest): WorkloadSpec => spec ?? {};
export const isPaused = (object: Manifest): boolean => specOf(object).suspend === true || specOf(object).replicas === 0;

export const hasEnded = (object: Manifest): boolean => podHasEnded(object as Pod) || hasFinished(object as Job);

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
  const queueOf = ({ metadata }: Manifest): string | undefined => metadata.labels?.[KUEUE_QUEUE];
  // Kueue itself labels what it takes into a namespace's default queue.
  return RUNS_FOR_EVER.includes(object.kind) && (queueOf(object) ?? 'default') !== (queueOf(before) ?? 'default');
}

/** What a user would call the object's content. */
function contentOf({ metadata: { labels, annotations }, ...object }: Manifest): object {
  const isOwn = (key: string): boolean =>
    [DEPLOYED_BY, DIGEST, COPIES].includes(key) || key.startsWith('kubectl.kubernetes.io/');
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

/** Whether an active run would miss the object. */
function needs(run: Manifest, object: Manifest): boolean {
  const { namespace, name, labels = {} } = object.metadata;
  const workload = run.metadata.labels?.[Labels.WORKLOAD];
  if (namespace !== run.metadata.namespace) return false;
  if (isWorkload(object)) return object.kind === 'CronJob' && name === workload;
  if (Labels.CHART in labels)
    return FOR_RUNS.includes(object.kind) && (labels[Labels.WORKLOAD] ?? workload) === workload;
  return JSON.stringify(run.spec).includes(`ame":"${name}"`);
}

/**
 * What becomes of an object that has left the chart.
 * @param runs The launched and scheduled Jobs that are active.
 * @param homes The namespaces by which this copy of the chart is known.
 */
export function stepForLeft(object: Manifest, runs: readonly Manifest[], homes: readonly string[]): Step {
  if (NEVER_DELETED.includes(object.kind))
    return { action: 'keep', object, reason: 'it may hold data, so delete it yourself' };
  const [copy] = copiesOf(object).filter((home) => !homes.includes(home));
  if (copy) return { action: 'keep', object, reason: `the copy of the chart in ${copy} has deployed it too` };
  const run = runs.find((each) => needs(each, object));
  if (!run) return { action: isRunning(object) ? 'stop' : 'delete', object };
  const reason = `until the run ${run.metadata.name} has ended, and you deploy again`;
  return { action: 'keep', object, reason, isPostponed: true };
}

export const copiesOf = (object: Manifest | undefined): string[] =>
  object?.metadata.annotations?.[COPIES]?.split(',') ?? [];
