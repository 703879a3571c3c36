import type { Job } from 'kubernetes-types/batch/v1';
import type { Pod } from 'kubernetes-types/core/v1';
import { append, sum } from '../../../core/util/collections';
import { containersOf, controllerOf, isBefore, isLeader } from '../../kubernetes/pods';

/** Of an owner's attempts, those that are not known to be its first or older than the window. */
function laterAttempts(attempts: number, pods: readonly Pod[], since: number): number {
  const old = pods.filter(({ metadata }) => isBefore(metadata?.creationTimestamp, since)).length;
  return Math.max(0, attempts - Math.max(1, old));
}

/** A Job's status also counts the pods that were deleted, but not when they ran. */
function jobRetries({ status = {} }: Job, pods: readonly Pod[], since: number): number {
  const end = status.conditions?.find((each) => ['Complete', 'Failed'].includes(each.type) && each.status === 'True');
  if (isBefore(end?.lastTransitionTime, since)) return 0;
  // An attempt that has not failed is the last one, so every retry is at least as old.
  const last = pods.filter((pod) => pod.status?.phase !== 'Failed' && !pod.metadata?.deletionTimestamp);
  if (last.length > 0 && last.every(({ metadata }) => isBefore(metadata?.creationTimestamp, since))) return 0;

  const uncounted = status.uncountedTerminatedPods;
  const failed = (status.failed ?? 0) + (uncounted?.failed?.length ?? 0);
  const successors = [status.active, status.terminating, status.succeeded, uncounted?.succeeded?.length];
  const hasSuccessor = end?.type !== 'Failed' && successors.some(Boolean);
  return laterAttempts(Math.max(pods.length, failed + (hasSuccessor ? 1 : 0)), pods, since);
}

/** Replicas that run side by side are no retries. One that has ended, or is ending, has been replaced. */
function replacedReplicas(pods: readonly Pod[], since: number): number {
  const ended = pods.filter(({ metadata, status }) => metadata?.deletionTimestamp || status?.phase === 'Failed');
  const [serving, old] = [
    pods.length - ended.length,
    pods.filter(({ metadata }) => isBefore(metadata?.creationTimestamp, since)),
  ];
  return Math.max(0, pods.length - Math.max(1, serving, old.length));
}

/** Leader pods that are not the first of their owner. */
export function leaderRetries(pods: readonly Pod[], jobs: readonly Job[], since: number): number {
  const owned = pods.filter((pod) => isLeader(pod) && controllerOf(pod)?.uid !== undefined);
  const podsOf = new Map<string | undefined, Pod[]>();
  for (const pod of owned) append(podsOf, controllerOf(pod)?.uid, pod);
  const jobIds = new Set(jobs.map(({ metadata }) => metadata?.uid));
  return sum([
    ...jobs.map((job) => jobRetries(job, podsOf.get(job.metadata?.uid) ?? [], since)),
    ...[...podsOf].map(([owner, own]) => (jobIds.has(owner) ? 0 : replacedReplicas(own, since))),
  ]);
}

/** An upper bound: only a container's last restart has a time, so that decides for all of them. */
export function containerRestarts(pods: readonly Pod[], since: number): number {
  return sum(
    pods
      .flatMap(containersOf)
      .filter(
        ({ lastState, state }) => !isBefore(lastState?.terminated?.finishedAt ?? state?.running?.startedAt, since),
      )
      .map(({ restartCount }) => restartCount ?? 0),
  );
}
