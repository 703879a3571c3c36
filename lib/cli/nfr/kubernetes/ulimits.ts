import type { Pod } from 'kubernetes-types/core/v1';
import { parseLimitLine } from '../../../security/launcher';
import type { KubernetesClient } from '../../kubernetes/client';
import type { WorkloadRow } from '../model';
import { isBefore, isRunning, mainStatus } from '../../kubernetes/pods';

type Limit = NonNullable<ReturnType<typeof parseLimitLine>>;

/** The launcher's lines come first. */
const HEAD_BYTES = 16 * 1024;
/** How long a new container may lack the line without making its workload unknown. */
const GRACE_MS = 2 * 60 * 1000;

async function readPod(
  client: KubernetesClient,
  pod: Pod,
  now: number,
): Promise<{ limit?: Limit; overdue: boolean }[]> {
  let limit: Limit | undefined;
  const outcome = await client.log(pod, { limitBytes: HEAD_BYTES }, (line) => {
    const parsed = parseLimitLine(line);
    if (parsed?.name === 'open-files') limit ??= parsed;
  });
  if (outcome === 'vanished') return [];
  const started = mainStatus(pod)?.state?.running?.startedAt ?? pod.status?.startTime;
  return [{ limit, overdue: !limit && (started === undefined || isBefore(started, now - GRACE_MS)) }];
}

/** A workload's limit on open files, as the launchers of its running pods logged it. */
export async function readUlimits(
  client: KubernetesClient,
  pods: readonly Pod[],
  now: number,
): Promise<Pick<WorkloadRow, 'ulimits' | 'openFiles' | 'openFilesTarget'>> {
  const running = (await Promise.all(pods.filter(isRunning).map((pod) => readPod(client, pod, now)))).flat();
  const limits = running.flatMap(({ limit }) => limit ?? []).sort((a, b) => a.reached - b.reached);
  const short = limits.find(({ reached, target }) => reached < target);
  const shown = short ?? limits[0];
  const figures = { openFiles: shown?.reached ?? null, openFilesTarget: shown?.target ?? null };

  if (running.length === 0) return { ulimits: 'not-running', ...figures };
  if (short) return { ulimits: 'below', ...figures };
  return { ulimits: !shown || running.some(({ overdue }) => overdue) ? 'unknown' : 'meeting', ...figures };
}
