import type { Pod } from 'kubernetes-types/core/v1';
import { Labels } from '../../../core/model/labels';
import { metricsOf } from '../../../core/props/engines';
import { sum } from '../../../core/util/collections';
import type { KubernetesClient } from '../../kubernetes/client';
import { isBefore, isLeader, mainStatus } from '../../kubernetes/pods';

interface Lost {
  readonly count: number;
  /** A leader's log could not be read, or workers run under a leader that is not among the pods. */
  readonly unknown: boolean;
}

/** The starts of a leader that reach into the window, and whose logs the node may still have. */
function startsOf(pod: Pod, since: number): { previous: boolean }[] {
  const { state, lastState } = mainStatus(pod) ?? {};
  const starts = [];
  // A waiting container has no log of its own: asking for it returns the previous one again.
  if (state?.running || (state?.terminated && !isBefore(state.terminated.finishedAt, since)))
    starts.push({ previous: false });
  if (lastState?.terminated && !isBefore(lastState.terminated.finishedAt, since)) starts.push({ previous: true });
  return starts;
}

/** Counts from the leaders' logs, since the pod of a lost worker is deleted. */
export async function lostWorkers(
  client: KubernetesClient,
  pods: readonly Pod[],
  since: number,
  now: number,
): Promise<Lost> {
  const sinceSeconds = Math.ceil((now - since) / 1000);
  const reads = pods.filter(isLeader).flatMap((pod) =>
    startsOf(pod, since).map(async ({ previous }): Promise<Lost> => {
      const pattern = metricsOf(pod.metadata?.labels?.[Labels.ENGINE] ?? 'spark')?.lostWorkerLog;
      if (!pattern) return { count: 0, unknown: !pods.every(isLeader) };
      // One loss can be logged twice, and every start numbers its workers anew.
      const ids = new Set<string>();
      const outcome = await client.log(pod, { sinceSeconds, previous: previous || undefined }, (line) => {
        const id = pattern.exec(line)?.[1];
        if (id !== undefined) ids.add(id);
      });
      return { count: ids.size, unknown: outcome === 'absent' };
    }),
  );
  const starts = await Promise.all(reads);
  const leaderless =
    !pods.some(isLeader) && pods.some((pod) => mainStatus(pod)?.state?.running && !pod.metadata?.deletionTimestamp);
  return { count: sum(starts.map(({ count }) => count)), unknown: leaderless || starts.some(({ unknown }) => unknown) };
}
