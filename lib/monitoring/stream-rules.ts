import { anyOf, WORKLOAD, type PrometheusRule, type Scope } from './promql';
import { LEADER, MEMBER, STREAM } from './scrape';

/** 1 for each query that is `stalled`, `behind` or `stopped`, as its `state` says. */
export const STREAM_TROUBLE = 'openflow:stream_trouble';
/** A quick look for input can take 0 or 1 ms every time, so up to here a steady duration proves nothing. */
const STEADY_MS = 1;

/** Spark serves no count of batches. The sign of life is that the last batch's duration changes, as it does when idle. */
export function streamRules(scope: Scope): PrometheusRule[] {
  const { workloads, stalledAfterSeconds, windowSeconds } = scope.plan;
  const names = workloads.filter(({ streams }) => streams).map(({ name }) => name);
  if (names.length === 0) return [];
  const duration = scope.own(STREAM.duration);
  const leaders = scope.own(MEMBER, `member="${LEADER}"`, `workload=~${anyOf(names)}`);
  const trouble = (state: string, expr: string): PrometheusRule =>
    scope.record(STREAM_TROUBLE, `group by (${WORKLOAD}, query) (${expr})`, { state });
  return [
    // A duration that has never left 0 is a first batch that has not ended.
    trouble(
      'stalled',
      `(${duration} > ${STEADY_MS} or ${duration} == 0 and max_over_time(${duration}[1d]) == 0)
       and changes(${duration}[${stalledAfterSeconds}s]) == 0 and ${duration} == ${duration} offset ${stalledAfterSeconds}s`,
    ),
    trouble(
      'behind',
      `${scope.own(STREAM.inputRate)} > ${scope.own(STREAM.processingRate)}
       unless on (workload, query) ${scope.own(STREAM_TROUBLE, 'state="stalled"')}`,
    ),
    // A query's gauges go when it ends. Either others are left, or the leader has none.
    trouble(
      'stopped',
      `(last_over_time(${duration}[${stalledAfterSeconds + windowSeconds}s]) unless ${duration}) and on (pod, attempt) ${duration}
       or ${leaders} unless on (pod) ${duration}`,
    ),
  ];
}
