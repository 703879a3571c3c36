import type { Job } from 'kubernetes-types/batch/v1';
import type { Pod } from 'kubernetes-types/core/v1';
import { Labels } from '../../../core/model/labels';
import type { Terminal } from '../../terminal';
import { groupBy, type Group } from '../group';
import { scopeName, type Reading, type WorkloadRow } from '../model';
import type { NfrOptions } from '../options';
import { KubernetesApi } from './api';
import { lostWorkers } from './lost-workers';
import { containerRestarts, leaderRetries } from './restarts';
import { readUlimits } from './ulimits';

interface Member extends Pick<WorkloadRow, 'namespace' | 'cluster' | 'workload'> {
  readonly pod?: Pod;
  readonly job?: Job;
}

function workloadOf({ metadata }: Pod | Job): Member {
  const { namespace = '', labels = {} } = metadata ?? {};
  return { namespace, cluster: labels[Labels.CLUSTER] ?? null, workload: labels[Labels.WORKLOAD] ?? '' };
}

async function rowOf(api: KubernetesApi, members: Group<Member>, since: number, now: number): Promise<WorkloadRow> {
  const [{ namespace, cluster, workload }] = members;
  const pods = members.flatMap(({ pod }) => pod ?? []);
  const jobs = members.flatMap(({ job }) => job ?? []);
  const [limits, lost] = await Promise.all([readUlimits(api, pods, now), lostWorkers(api, pods, since, now)]);
  const count = leaderRetries(pods, jobs, since) + containerRestarts(pods, since) + lost.count;
  const restarts = count === 0 && lost.unknown ? null : count;
  return { namespace, cluster, workload, restarts, restartsUnknown: lost.unknown, ...limits };
}

function notesOn(row: WorkloadRow): string[] {
  return [
    ...(row.restartsUnknown ? ["restarts are unknown, since its leader's log cannot be read."] : []),
    ...(row.ulimits === 'unknown' ? ['a running pod logs no limit: its log was rotated, or the launcher is off.'] : []),
  ].map((note) => `${scopeName(row)}/${row.workload}: ${note}`);
}

async function read(api: KubernetesApi, { windowSeconds }: NfrOptions): Promise<Reading> {
  const [pods, jobs] = await Promise.all([api.pods(), api.jobs()]);
  const now = Date.now();
  const members: Member[] = [
    ...pods.map((pod) => ({ ...workloadOf(pod), pod })),
    ...jobs.map((job) => ({ ...workloadOf(job), job })),
  ];
  const groups = groupBy(members, ({ namespace, cluster, workload }) => [namespace, cluster, workload]);
  const rows = await Promise.all(groups.map((own) => rowOf(api, own, now - windowSeconds * 1000, now)));
  const scopes = groupBy(rows, ({ namespace, cluster }) => [namespace, cluster]).map((workloads) => {
    const [{ namespace, cluster }] = workloads;
    return { namespace, cluster, workloads, windowSeconds };
  });
  return { source: 'kubernetes', place: api.client.place, scopes, notes: rows.flatMap(notesOn) };
}

/** Reads pods, Jobs and logs, for a cluster that has no Prometheus. */
export async function readKubernetes(options: NfrOptions, { env, signal: interrupt }: Terminal): Promise<Reading> {
  // After one request fails the others are cancelled, or they would run on into the next poll.
  const poll = new AbortController();
  const cancel = (): void => poll.abort();
  interrupt.addEventListener('abort', cancel);
  try {
    return await read(await KubernetesApi.connect(options, { env, signal: poll.signal }), options);
  } finally {
    cancel();
    interrupt.removeEventListener('abort', cancel);
  }
}
