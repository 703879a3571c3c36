import { Series } from './nfr';
import { ANY_POD } from './pod-rules';
import { copy, type PrometheusRule, type Scope } from './promql';

export const RUN = 'openflow:run_created';
export const RECENT_FAILURE = 'openflow:run_failed_recently';
export const RUNS_UNKNOWN = 'openflow:runs_unknown';
const CANDIDATE = 'openflow:job_or_pod_created';

/** Each run with its state, and the recent failures. A run is a Job, or a leader's pod that has no owner. */
export function runRules(scope: Scope): PrometheusRule[] {
  const window = `${scope.plan.windowSeconds}s`;
  const ofJob = (name: string, ...matchers: string[]): string =>
    copy(scope.inNamespace(`kube_job_${name}`, ...matchers), 'job_name', 'run_name');
  const ofPod = (name: string, ...matchers: string[]): string =>
    copy(scope.inNamespace(`kube_pod_${name}`, ...matchers), 'pod', 'run_name');
  const inPhase = (phase: string): string => `${ofPod('status_phase', `phase="${phase}"`)} == 1`;
  const created = `max by (run_name) (${ofJob('created')}
    or ${ofPod('created')} and on (pod) ${scope.inNamespace('kube_pod_owner', 'owner_kind=~"|<none>"')})`;
  // By name and by owner, since a Job's labels would need an allowlist of their own, and a stuck one may have no pod.
  const triggers = {
    deploy: copy(created, 'run_name', 'workload', '(.+)-[0-9a-f]{10}'),
    launch: copy(created, 'run_name', 'workload', '(.+)-r[0-9a-z]{9}'),
    schedule: `${created} * on (run_name) group_left (workload)
      group by (run_name, workload) (${copy(ofJob('owner', 'owner_kind="CronJob"'), 'owner_name', 'workload')})`,
  };
  const jobsOfPods = copy(scope.inNamespace('kube_pod_owner', 'owner_kind="Job"'), 'owner_name', 'run_name');
  // A run has the first of these that holds.
  const states = Object.entries({
    failed: `${ofJob('failed', 'condition="true"')} == 1 or ${inPhase('Failed')}`,
    succeeded: `${ofJob('complete', 'condition="true"')} == 1 or ${inPhase('Succeeded')}`,
    running: `${jobsOfPods} and on (pod) ${inPhase('Running')} or ${inPhase('Running')}`,
    queued: `${ofJob('status_suspended')} == 1 or ${ofPod('status_reason', 'reason="SchedulingGated"')} == 1`,
    starting: scope.own(CANDIDATE),
  });
  const earlier = (at: number): string =>
    scope.own(
      RUN,
      `state=~"${states
        .slice(0, at)
        .map(([state]) => state)
        .join('|')}"`,
    );
  const failed = scope.own(RUN, 'state="failed"');
  const ended = scope.own(RUN, 'state=~"failed|succeeded"', 'trigger!="launch"');
  return [
    ...Object.entries(triggers).map(([trigger, expr]) =>
      scope.record(CANDIDATE, `(${expr}) and on (workload) ${scope.own(Series.target)}`, { trigger }),
    ),
    ...states.map(([state, holds], at) =>
      scope.record(RUN, `${scope.own(CANDIDATE)} and on (run_name) (${holds}) unless on (run_name) ${earlier(at)}`, {
        state,
      }),
    ),
    // No series has the time of a failure, so one is old once it was seen a window ago. The value tells a run from an
    // earlier one of its name. A later run supersedes it only by ending, or one that starts at once would hide it.
    scope.record(
      RECENT_FAILURE,
      `group without (state) (${failed} unless ${failed} == max_over_time(${failed}[${window}] offset ${window})
       unless ${ended} < on (workload) group_left () max by (workload) (${ended}))`,
    ),
    scope.record(
      RUNS_UNKNOWN,
      `group(${jobsOfPods} and on (pod) ${scope.own(ANY_POD)}) unless group(${scope.inNamespace('kube_job_created')})
       or group(${scope.own(RUN, 'trigger="schedule"')}) unless group(${scope.inNamespace('kube_cronjob_created')})`,
    ),
  ];
}
