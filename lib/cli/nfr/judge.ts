import { sum } from '../../core/util/collections';
import { DEFAULT_OBJECTIVES, NFR_NAMES } from '../../monitoring/nfr';
import { CliError } from '../errors';
import {
  isRunning,
  type Nfr,
  type Nfrs,
  type Reading,
  type Report,
  type ScopeReading,
  type ScopeReport,
  type WorkloadRow,
} from './model';
import type { NfrOptions } from './options';

function restartsOf(rows: readonly WorkloadRow[]): number | null {
  const total = sum(rows.map((row) => row.restarts ?? 0));
  return total === 0 && rows.some((row) => row.restartsUnknown) ? null : total;
}

function percentOf(rows: readonly WorkloadRow[]): number | null {
  const running = rows.filter(isRunning);
  return running.every((row) => row.ulimits === 'unknown')
    ? null
    : (100 * running.filter((row) => row.ulimits === 'meeting').length) / running.length;
}

function judgeScope(scope: ScopeReading, flags: NfrOptions): ScopeReport {
  const { namespace, cluster, workloads, blind, windowSeconds = null } = scope;
  const max = flags.maxRestarts ?? scope.maxRestarts ?? DEFAULT_OBJECTIVES.maxRestarts;
  const min = flags.minUlimitsPercent ?? scope.minUlimitsPercent ?? DEFAULT_OBJECTIVES.minUlimitsPercent;
  const restarts = restartsOf(workloads);
  const percent = percentOf(workloads);
  const counted = !blind && !workloads.some((row) => row.restartsUnknown);
  const reached = !workloads.some(isRunning) || (percent ?? 0) >= min;
  const nfrs: Nfrs = [
    { name: NFR_NAMES.restarts, value: restarts, objective: max, met: counted && restarts !== null && restarts <= max },
    { name: NFR_NAMES.ulimits, value: percent, objective: min, met: !blind && reached },
  ];
  return { namespace, cluster, windowSeconds, nfrs };
}

/** Judges each cluster by its own objectives. The totals show the strictest one. */
export function judge({ source, place, scopes, notes }: Reading, flags: NfrOptions): Report {
  const workloads = scopes.flatMap((scope) => scope.workloads);
  if (workloads.length === 0) {
    const where = (['namespace', 'cluster'] as const).flatMap((flag) =>
      flags[flag] === undefined ? [] : ` in the ${flag} ${JSON.stringify(flags[flag])}`,
    );
    const expected =
      source === 'prometheus'
        ? 'Prometheus has loaded the recording rules. A kube-prometheus-stack loads them only with kubePrometheusStack set in Monitoring'
        : 'a workload has started';
    const fix = [...notes, `Check --namespace and --cluster, and that ${expected}.`].join(' ');
    throw new CliError(place, `no workloads were found${where.join('')}`, fix);
  }

  const clusters = scopes.map((scope) => judgeScope(scope, flags));
  const total = (at: 0 | 1, name: string, value: number | null, strictest: typeof Math.min): Nfr => ({
    name,
    value,
    objective: strictest(...clusters.map(({ nfrs }) => nfrs[at].objective)),
    met: clusters.every(({ nfrs }) => nfrs[at].met),
  });
  const nfrs: Nfrs = [
    total(0, NFR_NAMES.restarts, restartsOf(workloads), Math.min),
    total(1, NFR_NAMES.ulimits, percentOf(workloads), Math.max),
  ];
  return {
    source,
    time: new Date().toISOString(),
    met: nfrs.every(({ met }) => met),
    nfrs,
    clusters,
    workloads,
    notes,
  };
}
