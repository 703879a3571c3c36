import { Series } from './nfr';
import { ANY_POD, SETTLED_POD } from './pod-rules';
import { anyOf, CLUSTER, copy, POD, WORKLOAD, type PrometheusRule, type Scope } from './promql';
import { LEADER, LOST_WORKERS, MEMBER } from './scrape';

export const BY_CAUSE = 'openflow:workload_restarts_by_cause';
const LEADER_CREATED = 'openflow:leader_created';
const FIRST_LEADER = 'openflow:first_leader_created';
const CONTAINER_RESTARTS = 'openflow:pod_container_restarts';
const VANISHED_WORKER = 'openflow:vanished_worker';

/** "Number of Pod Restarts". The kubelet's restart count stays 0 for most of these pods, so it is one cause of three. */
export function restartRules(scope: Scope): PrometheusRule[] {
  const { windowSeconds, workloads } = scope.plan;
  const window = `${windowSeconds}s`;
  const seen = (name: string): string => `max_over_time(${scope.own(name)}[${window}])`;
  const young = `max_over_time(${scope.inNamespace('kube_pod_created')}[${window}]) > time() - ${windowSeconds}`;
  // Not increase(), which extrapolates, and misses what a new pod's counter had at its first scrape.
  const growth = (name: string): string =>
    `(${seen(name)} - (max_over_time(${scope.own(name)}[${window}] offset ${window})
     or (0 * ${seen(name)} and on (pod) ${young}) or min_over_time(${scope.own(name)}[${window}])))`;
  // By uid too, since two replicas of kube-state-metrics can show a pod beside its successor of the same name.
  const ofPods = (series: string, ...matchers: string[]): string =>
    `${series} * on (${POD}, uid) group_left (workload, run) ${scope.own(ANY_POD, ...matchers)}`;
  const owners = scope.inNamespace('kube_pod_owner', 'owner_kind=~"Job|StatefulSet|ReplicaSet"');
  const leaders = scope.own(MEMBER, `member="${LEADER}"`);
  const withWorkers = anyOf(workloads.filter(({ hasWorkers }) => hasWorkers).map(({ name }) => name));
  const settled = scope.own(SETTLED_POD, `workload=~${withWorkers}`);
  // An owner's first pods, as many as run side by side, replace none.
  const successors = [...new Set([1, ...workloads.map(({ leaders: count }) => count)])].map((count) => {
    const names = anyOf(workloads.filter((each) => (count === 1) !== (each.leaders === count)).map(({ name }) => name));
    const created = `max_over_time(${scope.own(LEADER_CREATED, `workload${count === 1 ? '!~' : '=~'}${names}`)}[${window}])`;
    return `(${created} unless bottomk by (owner_name, run) (${count}, ${created}))`;
  });
  const [missing, unknown, target] = [Series.missing, Series.restartsUnknown, Series.target].map((name) =>
    scope.own(name),
  );
  // While a source is missing, a count is a lower bound. One above 0 still says something, and 0 is left out.
  const unlessBlindZero = (count: string): string => `${count} >= scalar(group(${missing} or ${unknown}) or vector(0))`;
  return [
    scope.record(
      Series.restartsUnknown,
      `(group by (${WORKLOAD}) (${settled}) unless on (workload) max_over_time(${leaders}[2m]))
       or (group by (${WORKLOAD}) (max_over_time(${settled}[${window}])) unless on (workload) max_over_time(${leaders}[${window}]))`,
    ),
    scope.record(
      LEADER_CREATED,
      `${ofPods(`max by (${POD}, uid) (${scope.inNamespace('kube_pod_created')})`, 'role="leader"')}
       * on (${POD}) group_left (owner_name) group by (${POD}, owner_name) (${owners})`,
    ),
    // A run that is launched afresh has the name of the Job before it, and its first pod replaces none.
    scope.record(
      FIRST_LEADER,
      `bottomk by (owner_name) (1, ${seen(LEADER_CREATED)} >= on (owner_name) group_left ()
       max by (owner_name) (${copy(scope.inNamespace('kube_job_created'), 'job_name', 'owner_name')}))`,
    ),
    scope.record(
      BY_CAUSE,
      `count by (${WORKLOAD}) ((${successors.join(' or ')}) > time() - ${windowSeconds} unless ${seen(FIRST_LEADER)})`,
      { cause: 'leader-replaced' },
    ),
    scope.record(
      CONTAINER_RESTARTS,
      ofPods(
        `sum by (${POD}, uid) (max by (${POD}, uid, container) (${scope.inNamespace('kube_pod_container_status_restarts_total')}))`,
      ),
    ),
    scope.record(BY_CAUSE, unlessBlindZero(`sum by (${WORKLOAD}) ${growth(CONTAINER_RESTARTS)}`), {
      cause: 'container-restarted',
    }),
    // A leader that releases no workers has lost any that it no longer lists. Those that go with it are not seen.
    scope.record(
      VANISHED_WORKER,
      `group by (${WORKLOAD}, pod, attempt, member) (max_over_time(${scope.own(MEMBER)}[5m]) unless ${scope.own(MEMBER)})
       and on (pod, attempt) ${leaders}
       unless on (pod) ${seen(LOST_WORKERS)}`,
    ),
    scope.record(
      BY_CAUSE,
      unlessBlindZero(`sum by (${WORKLOAD}) (${seen(VANISHED_WORKER)} or ${growth(LOST_WORKERS)})`),
      {
        cause: 'worker-lost',
      },
    ),
    scope.record(
      Series.restarts,
      `sum by (${WORKLOAD}) (${scope.own(BY_CAUSE)}) and ${target}
       or (0 * ${target} unless on () ${missing} unless on (workload) ${unknown})`,
    ),
    scope.record(Series.clusterRestarts, unlessBlindZero(`sum by (${CLUSTER}) (${scope.own(Series.restarts)})`)),
  ];
}
