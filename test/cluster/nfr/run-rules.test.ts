/**
 * @needs control-plane kube-state-metrics
 */
import { Monitoring, ScheduledSparkJob, SparkJob, SparkJobTemplate, DriverPod } from 'cdk8s-openflow';
import { JAR, newCluster } from '../../support/sample';
import { during, firing, testRules } from './promtool';

const cluster = newCluster();
cluster.with(new Monitoring());
new SparkJob(cluster, 'Once', { main: JAR });
new DriverPod(cluster, 'Bare', { main: JAR });
new ScheduledSparkJob(cluster, 'Tick', { main: JAR, schedule: '*/10 * * * *' });
for (const id of ['Roll', 'RollUp']) new SparkJobTemplate(cluster, id, { main: JAR });

const ONCE = 'once-0123456789';
const BARE = 'bare-abcdef0123';
const launched = (n: number) => `roll-r0000000z${n}`;
const scheduled = (n: number) => `tick-2990000${n}`;

const series = (name: string, labels: string, values: string) => ({
  series: `kube_${name}{namespace="team",${labels}}`,
  values,
});

/** The minutes at which things happen to a run. It exists from `from` to `to`. */
interface Life {
  from?: number;
  admitted?: number;
  starts?: number;
  stops?: number;
  fails?: number;
  succeeds?: number;
  to?: number;
}

/** What kube-state-metrics shows of a Job. It has a pod only if that starts. */
function job(name: string, { from = 0, to = 200, admitted, starts, stops, fails, succeeds }: Life = {}) {
  const [at, pod] = [`job_name="${name}"`, `pod="${name}-${from}"`];
  const owner = name.startsWith('tick') ? 'owner_kind="CronJob",owner_name="tick"' : '';
  const end = stops ?? fails ?? succeeds ?? to + 1;
  return [
    series('job_created', at, during(from * 60, from, to)),
    series('job_owner', `${at},${owner}`, during(1, from, to)),
    admitted && series('job_status_suspended', at, `${'1 '.repeat(admitted)}0x200`),
    fails && series('job_failed', `${at},condition="true"`, during(1, fails, to)),
    fails && series('job_failed', `${at},condition="false"`, during(0, fails, to)),
    succeeds && series('job_complete', `${at},condition="true"`, during(1, succeeds, to)),
    starts && series('pod_owner', `${pod},owner_kind="Job",owner_name="${name}"`, during(1, from, to)),
    starts && series('pod_status_phase', `${pod},phase="Running"`, `${'0 '.repeat(starts)}1x${end - starts - 1} 0x200`),
  ].filter((each) => typeof each === 'object');
}

function pod(name: string, phase: string, owner = '') {
  const at = `pod="${name}"`;
  return [
    series('pod_created', at, during(0)),
    series('pod_owner', `${at},${owner}`, during(1)),
    series('pod_status_phase', `${at},phase="${phase}"`, during(1)),
  ];
}

const cronJob = (name: string, values: Record<string, string>) =>
  Object.entries(values).map(([metric, each]) => series(`cronjob_${metric}`, `cronjob="${name}"`, each));
/** The same from a second replica of kube-state-metrics. */
const twice = (all: { series: string }[]) =>
  all.flatMap((each) => [each, { ...each, series: each.series.replace('{', '{instance="second",') }]);

const inState = (state: string) => `count(openflow:run_created{state="${state}"}) or vector(0)`;
const [FAILED, STUCK, MISSED] = [firing('RunFailed'), firing('RunCannotStart'), firing('ScheduleMissed')];
const SILENT =
  'count(max_over_time(ALERTS{alertname=~"Openflow(Run|Schedule).*",alertstate="firing"}[3h])) or vector(0)';

testRules(Monitoring.filesOf(cluster).rules, [
  [
    'clean runs of every kind pass through their states, and raise nothing',
    [
      ...[ONCE, launched(1), launched(2), scheduled(1)].flatMap((name) => job(name, { starts: 2, succeeds: 30 })),
      ...cronJob('tick', { created: during(0), next_schedule_time: '600x9 1200x9 1800x9 2400x9' }),
    ],
    [1, inState('starting'), 4],
    [9, inState('running'), 4],
    [35, inState('succeeded'), 4],
    [35, 'count(openflow:run_created)', 4],
    [35, SILENT, 0],
  ],
  [
    'a failed run of any kind alerts for one window',
    twice([...[ONCE, launched(1), scheduled(1)].flatMap((name) => job(name, { fails: 5 })), ...pod(BARE, 'Failed')]),
    [4, FAILED, 1],
    [6, FAILED, 4],
    [6, firing('RunFailed', `workload="roll",trigger="launch",run_name="${launched(1)}"`), 1],
    [64, FAILED, 3],
    [66, FAILED, 0],
    [190, FAILED, 0],
    [190, inState('failed'), 4],
    [190, STUCK, 0],
  ],
  ['a deleted run stops alerting', job(ONCE, { fails: 5, to: 9 }), [9, FAILED, 1], [11, FAILED, 0]],
  [
    'a run that is launched afresh stops alerting, and alerts if it fails again',
    [
      series('job_created', `job_name="${launched(1)}"`, '0x69 4200x100'),
      series('job_failed', `job_name="${launched(1)}",condition="true"`, '_ 1x68 stale _ _ _ _ 1x90'),
    ],
    [72, FAILED, 0],
    [76, FAILED, 1],
  ],
  [
    "a schedule's failure lasts until a later run has ended",
    [
      ...job(scheduled(1), { fails: 10 }),
      ...job(scheduled(2), { from: 10, fails: 20 }),
      ...job(scheduled(3), { from: 20, starts: 21, succeeds: 30 }),
    ],
    [15, firing('RunFailed', `run_name="${scheduled(1)}"`), 1],
    [25, firing('RunFailed', `run_name="${scheduled(2)}"`), 1],
    [25, FAILED, 1],
    [31, FAILED, 0],
  ],
  [
    "one launched run's success does not hide another's failure",
    [...job(launched(1), { fails: 5 }), ...job(launched(2), { from: 1, succeeds: 6 })],
    [9, FAILED, 1],
  ],
  [
    'a run belongs to the workload with just its name, and other Jobs and pods to none',
    [
      ...['roll-up-r00000000z', 'roll-backup', 'other-0123456789'].flatMap((name) => job(name, { fails: 1 })),
      ...pod('roll-r0000abcde', 'Failed', 'owner_kind="Job",owner_name="x"'),
    ],
    [3, FAILED, 1],
    [3, firing('RunFailed', 'workload="roll-up"'), 1],
  ],
  [
    'a run of any kind that does not start alerts, also beside one that runs',
    twice([
      ...[ONCE, launched(1), scheduled(1)].flatMap((name) => job(name, { starts: 30 })),
      ...job(launched(2), { starts: 1 }),
      ...pod(BARE, 'Pending'),
    ]),
    [14, STUCK, 0],
    [16, STUCK, 4],
    [31, STUCK, 1],
  ],
  ['so does a retry that does not start', job(ONCE, { starts: 1, stops: 10 }), [24, STUCK, 0], [26, STUCK, 1]],
  [
    'and a schedule that replaces each stuck run',
    [...job(scheduled(1), { to: 9 }), ...job(scheduled(2), { from: 10, to: 19 })],
    [16, STUCK, 1],
  ],
  [
    'launched runs that each start in time are not stuck together',
    [...job(launched(1), { starts: 11 }), ...job(launched(2), { from: 10, starts: 21 })],
    [30, SILENT, 0],
  ],
  [
    'time in a queue does not count',
    [
      ...job(launched(1), { admitted: 60 }),
      ...pod(BARE, 'Pending'),
      series('pod_status_reason', `pod="${BARE}",reason="SchedulingGated"`, during(1)),
    ],
    [59, inState('queued'), 2],
    [74, SILENT, 0],
    [76, STUCK, 1],
  ],
  [
    'a schedule is missed from alertAfter until it starts a run',
    twice(cronJob('tick', { next_schedule_time: '600x29 2400x9' })),
    [15, MISSED, 0],
    [16, MISSED, 1],
    [31, MISSED, 0],
  ],
  [
    "a template, resumed or not, a suspended schedule and someone else's are never missed",
    [
      ...cronJob('roll', { spec_suspend: during(1) }),
      ...cronJob('roll-up', { spec_suspend: during(0), next_schedule_time: during(-62135596800) }),
      ...cronJob('tick', { spec_suspend: during(1) }),
      ...cronJob('other', { next_schedule_time: during(600) }),
    ],
    [60, SILENT, 0],
  ],
  [
    'nor is a time that passed while it was suspended, though a later one is',
    cronJob('tick', {
      spec_suspend: '1x19 0x180',
      status_active: '0x149 1x50',
      next_schedule_time: `${'_ '.repeat(20)}600x129 9600x50`,
    }),
    [160, SILENT, 0],
    [170, MISSED, 1],
  ],
  [
    'a resumed schedule that an old run blocks is missed',
    cronJob('tick', { spec_suspend: '1x19 0x80', status_active: during(1), next_schedule_time: during(600, 20) }),
    [19, MISSED, 0],
    [30, MISSED, 1],
  ],
  [
    'kube-state-metrics without Jobs',
    [
      ...pod('p', 'Running', `owner_kind="Job",owner_name="${ONCE}"`),
      series('pod_labels', 'pod="p",label_openflow_cluster="team",label_openflow_workload="once"', during(1)),
    ],
    [9, firing('RunsUnknown'), 1],
  ],
  ['kube-state-metrics without CronJobs', job(scheduled(1)), [9, firing('RunsUnknown'), 1]],
]);
