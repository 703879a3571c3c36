/**
 * @needs control-plane kube-state-metrics
 */
import { Monitoring, SparkJob } from 'cdk8s-openflow';
import { parse, stringify } from 'yaml';
import { JAR, newCluster } from '../../support/sample';
import { during, firing, promtool, testRules, type Case } from './promtool';

const cluster = newCluster();
cluster.with(new Monitoring());
for (const id of ['A', 'B', 'C', 'D']) new SparkJob(cluster, id, { main: JAR });
const files = Monitoring.filesOf(cluster);

const MAIN = 'container="spark-kubernetes-driver"';

/** What kube-state-metrics, cAdvisor and the scrape of a leader show of it. */
function leader(
  workload: string,
  { pod = workload, owner = workload, run = 'r', from = 0, to = 200, ...more }: any = {},
) {
  const { limit = 65536, open = 100, scraped = true, created = from * 60, restarts } = more;
  const at = `namespace="team",pod="${pod}",uid="${pod}-${from}"`;
  const labels = Object.entries({ cluster: 'team', workload, role: 'leader', run }).map(
    ([key, value]) => `label_openflow_${key}="${value}"`,
  );
  const series = {
    [`kube_pod_labels{${at},${labels}}`]: 1,
    [`kube_pod_created{${at}}`]: created,
    [`kube_pod_owner{${at},owner_kind="Job",owner_name="${owner}"}`]: 1,
    [`kube_pod_container_status_running{${at},${MAIN}}`]: 1,
    [`kube_pod_container_state_started{${at},${MAIN}}`]: from * 60,
    [`container_file_descriptors{${at},${MAIN}}`]: open,
    ...(limit && { [`container_ulimits_soft{${at},${MAIN},ulimit="max_open_files"}`]: limit }),
  };
  return [
    ...Object.entries<number>(series).map(([name, value]) => ({ series: name, values: during(value, from, to) })),
    ...(scraped ? [member(workload, 'leader', from, to, pod)] : []),
    ...(restarts ? [{ series: `kube_pod_container_status_restarts_total{${at},${MAIN}}`, values: restarts }] : []),
  ];
}

const scrapedFrom = (workload: string, pod: string) =>
  `namespace="team",openflow_cluster="team",workload="${workload}",pod="${pod}",attempt="${pod}"`;
function member(workload: string, id: string, from: number, to: number, pod = workload) {
  return { series: `openflow_member{${scrapedFrom(workload, pod)},member="${id}"}`, values: during(1, from, to) };
}

const jobCreated = (name: string, values: string) => ({
  series: `kube_job_created{namespace="team",job_name="${name}"}`,
  values,
});

/** Shows that kube-state-metrics is still scraped. */
const OTHER_POD = { series: 'kube_pod_created{namespace="other",pod="x"}', values: during(0) };

const RESTARTS = 'sum(openflow:cluster_restarts)';
const FIGURES = 'count({__name__=~"openflow:(cluster|workload)_restarts(_by_cause)?"}) or vector(0)';
const PERCENT = 'sum(openflow:cluster_ulimits_percent)';

const CASES: Case[] = [
  [
    'one of four below its target',
    [...leader('a'), ...leader('b'), ...leader('c'), ...leader('d', { limit: 65535 })],
    [4, firing('UlimitsObjectiveMissed'), 0],
    [9, PERCENT, 75],
    [9, firing('UlimitsObjectiveMissed'), 1],
    [9, firing('WorkloadBelowUlimits'), 1],
    [9, RESTARTS, 0],
  ],
  [
    'a workload without a limit is unknown, and so is one with a pod without',
    [
      ...leader('a'),
      ...leader('b', { limit: 0 }),
      ...leader('c'),
      ...leader('c', { pod: 'c2', limit: 0 }),
      ...leader('d'),
    ],
    [9, PERCENT, 50],
    [9, firing('UlimitsUnknown'), 2],
  ],
  ['none meeting is 0, not no data', leader('a', { limit: 1024 }), [3, PERCENT, 0]],
  ['a finished workload does not count', [...leader('a'), ...leader('b', { limit: 9, to: 3 })], [9, PERCENT, 100]],
  [
    'descriptors near the limit',
    [...leader('a', { open: 60000 }), ...leader('b', { open: 50000 })],
    [9, firing('OpenFilesNearLimit'), 1],
  ],
  [
    'kube-state-metrics that leaves this namespace out',
    [OTHER_POD, member('a', 'leader', 0, 20)],
    [9, firing('MetricsMissing'), 1],
  ],
  [
    'a run that was never scraped stays unknown for one window',
    leader('a', { scraped: false, to: 20 }),
    [40, 'count(openflow:workload_restarts_unknown)', 1],
    [90, firing('RestartsUnknown'), 0],
  ],
  [
    'restarts from before the rules were loaded do not count',
    leader('a', { created: -864000, restarts: '7x5 8+0x20' }),
    [5, RESTARTS, 0],
    [9, RESTARTS, 1],
  ],
  [
    'a pod beside its successor of the same name',
    [...leader('a', { to: 6, scraped: false }), ...leader('a', { from: 4 })],
    [5, RESTARTS, 1],
  ],
  ['no kube-state-metrics', [], [9, firing('MetricsMissing'), 1], [9, `absent(${PERCENT})`, 1], [9, FIGURES, 0]],
  [
    'without the allowlist, a pod that keeps restarting leaves no figure, also after it has gone',
    [...leader('a', { restarts: '0+1x10 stale', to: 10 }).slice(1), OTHER_POD],
    [9, FIGURES, 0],
    [30, FIGURES, 0],
    [30, firing('MetricsMissing'), 1],
  ],
  [
    'kube-state-metrics that goes away leaves no 0 behind',
    leader('a', { restarts: '0x5 stale', to: 5 }),
    [4, RESTARTS, 0],
    [9, FIGURES, 0],
  ],
  [
    'restarts that were counted stay while a source is missing',
    leader('a', { restarts: '0 1 2 2 2 2 stale', to: 5 }),
    [9, RESTARTS, 2],
  ],
  [
    'no cAdvisor is no percentage',
    leader('a', { limit: 0 }),
    [9, `absent(${PERCENT})`, 1],
    [9, firing('UlimitsUnknown'), 1],
  ],
  ['one below and one unknown is 0%', [...leader('a', { limit: 9 }), ...leader('b', { limit: 0 })], [9, PERCENT, 0]],
  ['no allowlist', leader('a').slice(1), [9, 'count(openflow:metrics_missing{source="metric-labels-allowlist"})', 1]],
  [
    'a leader that is not scraped',
    [...leader('a', { scraped: false }), ...leader('b')],
    [9, firing('RestartsUnknown'), 1],
    [9, firing('MetricsMissing'), 0],
    [9, `absent(${RESTARTS})`, 1],
    [9, 'count(openflow:workload_restarts{workload=~"a|b"})', 1],
  ],
  [
    'a retried leader counts for one window',
    [...leader('a', { to: 5 }), ...leader('a', { pod: 'a2', from: 6 })],
    [5, RESTARTS, 0],
    [9, RESTARTS, 1],
    [9, firing('RestartsObjectiveMissed'), 1],
    [9, firing('WorkloadRestarting'), 1],
    [67, RESTARTS, 0],
  ],
  [
    'the next tick of a schedule, and a changed deploy, are no restart',
    [
      ...leader('a'),
      ...leader('a', { pod: 'a2', owner: 'next', from: 2 }),
      ...leader('a', { pod: 'a3', run: 's', from: 4 }),
    ],
    [9, RESTARTS, 0],
  ],
  [
    'launched runs side by side are no restarts, and one workload, while a retry of one of them counts',
    [
      ...[0, 1, 2].flatMap((n) => leader('a', { pod: `a${n}`, owner: `a-r${n}`, from: n, to: n === 1 ? 10 : 15 + n })),
      ...[0, 2].map((n) => member('a', '1', n, 15 + n, `a${n}`)),
      ...leader('a', { pod: 'retry', owner: 'a-r1', from: 11 }),
      ...[0, 1, 2].map((n) => jobCreated(`a-r${n}`, during(n * 60, n))),
      ...leader('b', { limit: 9 }),
    ],
    [9, RESTARTS, 0],
    [9, PERCENT, 50],
    [25, RESTARTS, 1],
  ],
  [
    'a run that is launched afresh is no restart, and its retry is one',
    [
      ...leader('a', { to: 4 }),
      ...leader('a', { pod: 'again', from: 6, to: 10 }),
      ...leader('a', { pod: 'retry', from: 11, to: 20 }),
      jobCreated('a', '0x5 360x14 stale'),
    ],
    [9, RESTARTS, 0],
    [15, RESTARTS, 1],
    [30, RESTARTS, 1],
  ],
  [
    'restarts in place count for one window',
    leader('a', { restarts: '0 0 1 2+0x100' }),
    [9, RESTARTS, 2],
    [70, RESTARTS, 0],
  ],
  [
    'a worker that vanishes counts, and one that goes with its leader does not',
    [...leader('a', { to: 8 }), member('a', '1', 0, 3), member('a', '2', 4, 8), OTHER_POD],
    [3, RESTARTS, 0],
    [20, RESTARTS, 1],
    [80, RESTARTS, 0],
  ],
  [
    "where workers are released on purpose, only the leader's counter counts",
    [
      ...leader('a'),
      member('a', '1', 0, 2),
      { series: `openflow_lost_workers_total{${scrapedFrom('a', 'a')}}`, values: '0x5 3+0x90' },
    ],
    [5, RESTARTS, 0],
    [9, RESTARTS, 3],
  ],
];

test('promtool accepts the rules', async () => {
  expect(await promtool(files.rules, ['check', 'rules', 'rules.yaml'])).toMatch(/\d+ rules found/);
});

testRules(files.rules, CASES);

describe("the alert in the stack's values", () => {
  const { groups } = parse(Monitoring.stackValues()).additionalPrometheusRulesMap.openflow;
  testRules(stringify({ groups }), [['fires without the rules', [], [16, firing('RulesNotLoaded'), 1]]]);
  testRules(stringify({ groups: [...parse(files.rules).groups, ...groups] }), [
    ['is silent with them', [], [16, firing('RulesNotLoaded'), 0]],
  ]);
});
