import { promText, Series } from './nfr';
import { copy, POD, type PrometheusRule, type Scope } from './promql';
import { MEMBER } from './scrape';

export const ANY_POD = 'openflow:pod';
export const RUNNING_POD = 'openflow:pod_running';
/** Running for so long that every source must have reported it. */
export const SETTLED_POD = 'openflow:pod_settled';
const SETTLE_SECONDS = 120;
const ALLOWED =
  'kube_pod_labels{label_openflow_cluster!="", label_openflow_workload!="", label_openflow_role!="", label_openflow_run!=""}';

/** What was declared, and which pods belong to it. The other rules build on these. */
export function podRules(scope: Scope): PrometheusRule[] {
  const { cluster, workloads, maxRestarts, minUlimitsPercent, windowSeconds } = scope.plan;
  const labelled = ['workload', 'role', 'run'].reduce(
    (expr, label) => copy(expr, `label_openflow_${label}`, label),
    scope.inNamespace('kube_pod_labels', `label_openflow_cluster=${promText(cluster)}`),
  );
  const containers = scope.ofMainContainers('kube_pod_container_status_running');
  return [
    scope.record(Series.maxRestarts, `vector(${maxRestarts})`),
    scope.record(Series.minPercent, `vector(${minUlimitsPercent})`),
    scope.record(Series.window, `vector(${windowSeconds})`),
    ...workloads.map(({ name, openFilesTarget }) =>
      scope.record(Series.target, `vector(${openFilesTarget})`, { workload: name }),
    ),
    scope.record(
      ANY_POD,
      `group by (${POD}, uid, workload, role, run) (${labelled}) and on (workload) ${scope.own(Series.target)}`,
    ),
    scope.record(RUNNING_POD, `${scope.own(ANY_POD)} and on (${POD}) ${containers} == 1`),
    scope.record(
      SETTLED_POD,
      `${scope.own(RUNNING_POD)}
       and on (${POD}) time() - ${scope.ofMainContainers('kube_pod_container_state_started')} > ${SETTLE_SECONDS}`,
    ),
    scope.record(
      Series.missing,
      `absent(kube_pod_created) or (group(${scope.own(MEMBER)}) unless group(${scope.inNamespace('kube_pod_created')}))`,
      { source: 'kube-state-metrics' },
    ),
    scope.record(
      Series.missing,
      // Also for a window after the last pod has gone, whose restarts nothing counted.
      `(group(${containers}) unless group(${ALLOWED}))
       or (group(last_over_time(${containers}[${windowSeconds}s])) unless group(last_over_time(${ALLOWED}[${windowSeconds}s])))`,
      { source: 'metric-labels-allowlist' },
    ),
  ];
}
