import { NFR_NAMES, Series } from './nfr';
import type { PrometheusRule, Scope } from './promql';
import { RECENT_FAILURE, RUN, RUNS_UNKNOWN } from './run-rules';
import { SCHEDULE_LATE } from './schedule-rules';
import { STREAM_TROUBLE } from './stream-rules';

const NEAR_LIMIT = 0.8;
const IN_CLUSTER = '{{ $labels.namespace }}/{{ $labels.openflow_cluster }}';
const IN_WORKLOAD = '{{ $labels.namespace }}/{{ $labels.workload }}';
const QUERY = `query {{ $labels.query }} of ${IN_WORKLOAD}`;
const VALUE = '{{ $value | humanize }}';

export function alerts(scope: Scope): PrometheusRule[] {
  const { maxRestarts, minUlimitsPercent, alertAfterSeconds, startAlertAfterSeconds, alertLabels } = scope.plan;
  // Prometheus reads the value of an alert's label as a template.
  const labels = Object.entries(alertLabels).map(([name, text]) => [name, text.replace(/\{\{/g, '{{ "{{" }}')]);
  const atOnce = (alert: string, severity: string, expr: string, summary: string): PrometheusRule => ({
    alert,
    expr,
    labels: { severity, ...Object.fromEntries(labels) },
    annotations: { summary },
  });
  const lasting = (...parts: Parameters<typeof atOnce>): PrometheusRule => ({
    ...atOnce(...parts),
    for: `${alertAfterSeconds}s`,
  });
  const starting = (trigger: string): string => scope.own(RUN, 'state="starting"', trigger);
  const { stalledAfterSeconds, behindAfterSeconds, workloads } = scope.plan;
  const ofStream = (alert: string, state: string, seconds: number, summary: string): PrometheusRule => ({
    ...atOnce(alert, 'warning', scope.own(STREAM_TROUBLE, `state="${state}"`), summary),
    for: `${seconds}s`,
  });
  const ofStreams = [
    ofStream(
      'OpenflowStreamStalled',
      'stalled',
      0,
      `The ${QUERY} has ended no batch in {{ ${stalledAfterSeconds} | humanizeDuration }}. See what its leader waits for, in its UI and its log.`,
    ),
    ofStream(
      'OpenflowStreamBehind',
      'behind',
      behindAfterSeconds,
      `The ${QUERY} gets rows faster than it processes them. Give it more workers, or less work for each row.`,
    ),
    ofStream(
      'OpenflowStreamStopped',
      'stopped',
      stalledAfterSeconds,
      `The leader of ${IN_WORKLOAD} is up, but {{ with $labels.query }}its query {{ . }} has ended{{ else }}runs no query{{ end }}. Its log says why.`,
    ),
  ];
  return [
    atOnce(
      'OpenflowRestartsObjectiveMissed',
      'warning',
      `${scope.own(Series.clusterRestarts)} > ${maxRestarts}`,
      `${NFR_NAMES.restarts} is ${VALUE} in ${IN_CLUSTER}. The objective is at most ${maxRestarts}.`,
    ),
    atOnce(
      'OpenflowWorkloadRestarting',
      'info',
      `${scope.own(Series.restarts)} > ${maxRestarts}`,
      `${IN_WORKLOAD} has had ${VALUE} restarts. Its leader's log says why.`,
    ),
    lasting(
      'OpenflowUlimitsObjectiveMissed',
      'warning',
      `${scope.own(Series.clusterPercent)} < ${minUlimitsPercent}`,
      `${NFR_NAMES.ulimits} is ${VALUE} in ${IN_CLUSTER}. The objective is at least ${minUlimitsPercent}.`,
    ),
    lasting(
      'OpenflowWorkloadBelowUlimits',
      'info',
      `${scope.own(Series.limit)} < ${scope.own(Series.target)}`,
      `${IN_WORKLOAD} may open {{ $value | printf "%.0f" }} files, which is below its target. Raise the node's hard limit.`,
    ),
    lasting(
      'OpenflowOpenFilesNearLimit',
      'warning',
      `${scope.own(Series.used)} > ${NEAR_LIMIT}`,
      `A pod of ${IN_WORKLOAD} holds {{ $value | humanizePercentage }} of the files that one process may open.`,
    ),
    lasting(
      'OpenflowMetricsMissing',
      'warning',
      scope.own(Series.missing),
      `Neither NFR is known for ${IN_CLUSTER}, for want of {{ $labels.source }}. kube-state-metrics must be scraped, with the allowlist of Monitoring.stackValues().`,
    ),
    lasting(
      'OpenflowUlimitsUnknown',
      'warning',
      scope.own(Series.state, 'state="unknown"'),
      `cAdvisor's container_ulimits_soft is missing for a pod of ${IN_WORKLOAD}.`,
    ),
    lasting(
      'OpenflowRestartsUnknown',
      'warning',
      scope.own(Series.restartsUnknown),
      `The leader of ${IN_WORKLOAD} is not scraped, so its lost workers are not counted.`,
    ),
    atOnce(
      'OpenflowRunFailed',
      'warning',
      scope.own(RECENT_FAILURE),
      `The run {{ $labels.run_name }} of ${IN_WORKLOAD} has failed, and is not retried. openflow status says why.`,
    ),
    {
      ...atOnce(
        'OpenflowRunCannotStart',
        'warning',
        // A schedule's runs count as one, since it may replace each stuck run before that has waited long enough.
        `group without (state) (${starting('trigger!="schedule"')}) or group without (state, run_name) (${starting('trigger="schedule"')})`,
        `The leader of {{ or $labels.run_name "a scheduled run" }} of ${IN_WORKLOAD} does not start. openflow status says why. Fix that, and delete the run.`,
      ),
      for: `${startAlertAfterSeconds}s`,
    },
    atOnce(
      'OpenflowScheduleMissed',
      'warning',
      `${scope.own(SCHEDULE_LATE)} > ${alertAfterSeconds}`,
      `A run of ${IN_WORKLOAD} was due {{ $value | humanizeDuration }} ago, and was not created. See whether an earlier run is still active.`,
    ),
    lasting(
      'OpenflowRunsUnknown',
      'warning',
      scope.own(RUNS_UNKNOWN),
      `The runs of ${IN_CLUSTER} are not watched. Add jobs and cronjobs to the resources of kube-state-metrics.`,
    ),
    ...(workloads.some(({ streams }) => streams) ? ofStreams : []),
  ];
}
