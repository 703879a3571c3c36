import type { Deployment } from 'kubernetes-types/apps/v1';
import type { Job, JobCondition } from 'kubernetes-types/batch/v1';
import type { Pod } from 'kubernetes-types/core/v1';
import { QUEUE_LABEL } from '../../schedulers/kueue/model';
import { hasEnded, mainStatus } from '../kubernetes/pods';
import { isContinuous, KILLED_AT, labelOf, type Run } from './model';
import { isTemplate } from './parameters';

export type State =
  | 'Template'
  | 'Scheduled'
  | 'Suspended'
  | 'Queued'
  | 'Pending'
  | 'Running'
  | 'Restarting'
  | 'Stopping'
  | 'Stopped'
  | 'Succeeded'
  | 'Failed'
  | 'Killed'
  | 'Deleted';

export function conditionOf({ status }: Pod | Job | Deployment, ...types: string[]): JobCondition | undefined {
  return status?.conditions?.find((each) => types.includes(each.type) && each.status === 'True');
}

/** A Job's failure is settled before its pods have stopped. */
export const failureOf = (job: Job): JobCondition | undefined => conditionOf(job, 'Failed', 'FailureTarget');

export const killedAt = ({ object }: Run): string | undefined => object.metadata?.annotations?.[KILLED_AT];

export const isLive = (pod: Pod): boolean => !hasEnded(pod) && !pod.metadata?.deletionTimestamp;

export function isReady(pod: Pod): boolean {
  return isLive(pod) && !!conditionOf(pod, 'Ready');
}

function leaderState({ leaders }: Run): State {
  const live = leaders.filter(isLive);
  if (live.some((pod) => mainStatus(pod)?.state?.running)) return 'Running';
  if (live.some((pod) => mainStatus(pod)?.restartCount)) return 'Restarting';
  // The pod's phase follows its containers a moment later, or never while a sidecar runs.
  if (live.some((pod) => mainStatus(pod)?.state?.terminated)) return 'Running';
  if (live.some(({ spec }) => spec?.schedulingGates?.length)) return 'Queued';
  if (live.length > 0 || leaders.length === 0) return 'Pending';
  if (!leaders.every(hasEnded)) return 'Stopping';
  return leaders.at(-1)?.status?.phase === 'Succeeded' ? 'Stopping' : 'Restarting';
}

function failedState(run: Run, reason: string | undefined): State {
  return reason === 'DeadlineExceeded' && killedAt(run) ? 'Killed' : 'Failed';
}

export function stateOf(run: Run): State {
  if (run.kind === 'CronJob' && isTemplate(run.object)) return 'Template';
  if (run.kind === 'CronJob') return run.object.spec?.suspend ? 'Suspended' : 'Scheduled';
  if (run.kind === 'Job') {
    if (conditionOf(run.object, 'Complete')) return 'Succeeded';
    const failure = failureOf(run.object);
    if (failure) return failedState(run, failure.reason);
    if (run.object.spec?.suspend) return labelOf(run.object, QUEUE_LABEL) ? 'Queued' : 'Suspended';
  }
  if (run.kind === 'Pod') {
    const { phase, reason } = run.object.status ?? {};
    if (phase === 'Succeeded') return 'Succeeded';
    if (phase === 'Failed') return failedState(run, reason);
  }
  if (isContinuous(run) && run.object.spec?.replicas === 0) return run.leaders.every(hasEnded) ? 'Stopped' : 'Stopping';
  return leaderState(run);
}

export function isOver(run: Run): boolean {
  return ['Succeeded', 'Failed', 'Killed', 'Stopped'].includes(stateOf(run));
}
