import { Duration, JsonPatch } from 'cdk8s';
import {
  GangStyle,
  YuniKorn,
  YuniKornAcl,
  YuniKornConfig,
  YuniKornPlacement,
  YuniKornQueue,
  YuniKornSortPolicy,
} from 'cdk8s-openflow';
import {
  driverOf,
  executorOf,
  expectFinding,
  findingsOf,
  mainOf,
  newChart,
  newCluster,
  newJob,
} from '../support/sample';
import { podsOf, WAYS } from './ways';

const Y = 'yunikorn.apache.org/';
const yunikorn = (more = {}) => new YuniKorn({ queue: 'root.etl', ...more });

test("each task group has its pod's placement, and each pod names its group and queue", () => {
  const placement = {
    nodeSelector: { pool: 'spot' },
    tolerations: [{ key: 'spot', operator: 'Exists' }],
    affinity: { podAntiAffinity: { requiredDuringSchedulingIgnoredDuringExecution: [{ topologyKey: 'host' }] } },
    topologySpreadConstraints: [{ maxSkew: 1, topologyKey: 'zone', whenUnsatisfiable: 'DoNotSchedule' }],
  };
  const job = newJob({ executors: placement, conf: { 'spark.kubernetes.driver.node.selector.pool': 'steady' } }).with(
    yunikorn(),
  );
  const minResource = { cpu: '1', memory: '1408Mi' };
  expect(JSON.parse(driverOf(job).metadata.annotations[`${Y}task-groups`])).toEqual([
    { name: 'leader', minMember: 1, minResource, nodeSelector: { pool: 'steady' } },
    { name: 'worker', minMember: 2, minResource, ...placement },
  ]);
  expect(
    [driverOf(job), executorOf(job)].map(({ metadata }) => [
      metadata.annotations[`${Y}task-group-name`],
      metadata.labels[`${Y}queue`],
    ]),
  ).toEqual([
    ['leader', 'root.etl'],
    ['worker', 'root.etl'],
  ]);
});

test('placement that a patch changes is caught', () => {
  const job = newJob();
  job.with(yunikorn());
  job.addExecutorPatch(JsonPatch.add('/spec/nodeSelector', { a: 'b' }));
  expectFinding(job, 'reservation-mismatch', 'placed otherwise');
});

test('style and timeout are props, and no gang leaves no groups', () => {
  const annotations = (props: object) => driverOf(newJob().with(yunikorn(props))).metadata.annotations;
  expect(
    annotations({ gangStyle: GangStyle.HARD, gangTimeout: Duration.minutes(2) })[`${Y}schedulingPolicyParameters`],
  ).toBe('placeholderTimeoutInSeconds=120 gangSchedulingStyle=Hard');
  expect(annotations({ gangStyle: GangStyle.NONE })).toBeUndefined();
});

test.each(['job', 'pod', 'schedule', 'template', 'stream'])(
  "each attempt of a %s is an application of its own, named after the driver's uid",
  (way) => {
    const workload = WAYS[way]!(newCluster());
    workload.with(yunikorn());
    const [driver] = podsOf(workload);
    expect(driver.metadata.labels[`${Y}app-id`]).toBe('spark-uniqueautogen');
    const [, variable] = new RegExp(`executor.label.${Y}app-id=spark-\\$\\((\\w+)\\)`).exec(
      mainOf(driver).args.join(' '),
    )!;
    expect(mainOf(driver).env).toContainEqual({
      name: variable,
      valueFrom: { fieldRef: { fieldPath: 'metadata.uid' } },
    });
  },
);

test("a profile leaves the id to spark-submit's own label, and in client mode the executors carry the gang", () => {
  const [profile, client] = ['profile', 'client'].map((way) => WAYS[way]!(newCluster()));
  for (const each of [profile!, client!]) each.with(yunikorn());
  expect(JSON.stringify([podsOf(profile!), podsOf(client!)])).not.toContain('app-id');
  expect(JSON.parse(podsOf(client!)[1].metadata.annotations[`${Y}task-groups`])).toMatchObject([
    { name: 'worker', minMember: 2 },
  ]);
});

test('a path that no label can hold goes in an annotation', () => {
  const { labels, annotations } = driverOf(newJob().with(yunikorn({ queue: 'root.team:a' }))).metadata;
  expect([labels[`${Y}queue`], annotations[`${Y}queue`]]).toEqual([undefined, 'root.team:a']);
});

describe('against the queue tree', () => {
  function findings(queueProps: object, configProps = {}, mixinProps = {}) {
    const chart = newChart();
    const config = new YuniKornConfig(chart, 'Scheduler', configProps);
    const parent = new YuniKornQueue(config, 'Data', { submitAcl: YuniKornAcl.everyone(), ...queueProps });
    newJob({}, newCluster({}, chart)).with(new YuniKorn({ queue: new YuniKornQueue(parent, 'Etl'), ...mixinProps }));
    return findingsOf(chart)
      .filter(({ path }) => path.endsWith('/Job'))
      .map(({ id, cause }) => `${id}: ${cause}`);
  }
  const fair = { sortPolicy: YuniKornSortPolicy.FAIR };

  test('a gang that fits exactly is fine, and so is a fair queue without a gang', () => {
    expect(findings({ max: { cpu: 3 } })).toEqual([]);
    expect(findings(fair, {}, { gangStyle: GangStyle.NONE })).toEqual([]);
  });

  test.each<[RegExp, object, object?, object?]>([
    [/^gang-never-fits: It needs 3 of cpu .* 2999m/, { max: { cpu: 2.999 } }, {}, {}],
    [/^unusable-queue: .*sorts by fair/, fair, {}, {}],
    [/^unusable-queue: .*lets nobody submit/, { submitAcl: undefined }, {}, {}],
    [/^unusable-queue: .*is a parent/, {}, {}, { queue: 'root.data' }],
    [/^unusable-queue: .*is not in the configuration/, {}, {}, { queue: 'root.data.typo' }],
    [
      /^unusable-queue: .*no placement rule/,
      {},
      { placementRules: [YuniKornPlacement.tag('namespace', { create: true })] },
      {},
    ],
  ])('%s', (pattern, ...props) => expect(findings(...props)).toEqual([expect.stringMatching(pattern)]));
});
