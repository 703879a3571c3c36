import { Series } from './nfr';
import { RUNNING_POD, SETTLED_POD } from './pod-rules';
import { CLUSTER, POD, WORKLOAD, type PrometheusRule, type Scope } from './promql';

const POD_LIMIT = 'openflow:pod_open_files_limit';

/** "Percentage of workloads meeting recommended ulimits", and how near the limit they are. */
export function ulimitRules(scope: Scope): PrometheusRule[] {
  const [limit, target] = [Series.limit, Series.target].map((name) => scope.own(name));
  // cAdvisor's samples carry timestamps, so those of an ended container would otherwise last five minutes.
  const recent = (name: string, ...matchers: string[]): string =>
    `last_over_time(${scope.ofMainContainers(name, ...matchers)}[2m])`;
  const count = (...matchers: string[]): string => `count by (${CLUSTER}) (${scope.own(Series.state, ...matchers)})`;
  return [
    scope.record(
      POD_LIMIT,
      `min by (${POD}) (${recent('container_ulimits_soft', 'ulimit=~"max_open_files|RLIMIT_NOFILE"')} > 0)
       * on (${POD}) group_right () ${scope.own(RUNNING_POD)}`,
    ),
    scope.record(Series.limit, `min by (${WORKLOAD}) (${scope.own(POD_LIMIT)})`),
    scope.record(
      Series.used,
      `max by (${WORKLOAD}) (max by (${POD}) (${recent('container_file_descriptors')})
       / on (${POD}) group_right () ${scope.own(POD_LIMIT)})`,
    ),
    scope.record(Series.state, `group by (${WORKLOAD}) (${limit} < ${target})`, { state: 'below' }),
    scope.record(
      Series.state,
      `group by (${WORKLOAD}) (${limit} >= ${target})
       unless on (workload) (${scope.own(SETTLED_POD)} unless on (${POD}) ${scope.own(POD_LIMIT)})`,
      { state: 'meeting' },
    ),
    scope.record(
      Series.state,
      `group by (${WORKLOAD}) (${scope.own(RUNNING_POD)}) unless on (workload) ${scope.own(Series.state, 'state!="unknown"')}`,
      { state: 'unknown' },
    ),
    // 0 takes a measurement: with every workload unknown, there is no figure.
    scope.record(
      Series.clusterPercent,
      `100 * (${count('state="meeting"')} or 0 * ${count('state="below"')}) / ${count()}`,
    ),
  ];
}
