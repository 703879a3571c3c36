import { App, Chart, Duration, Lazy, Size, type IResolver } from 'cdk8s';
import * as lib from 'cdk8s-openflow';
import { newPool } from '../mr3/support';
import { newSession, optionsOf } from '../support/flink';
import {
  driverOf,
  envOf,
  executorOf,
  expectError,
  expectFinding,
  findingsOf,
  IMAGE,
  JAR,
  mainOf,
  newChart,
  newCluster,
  newJob,
  propertiesOf,
  synth,
} from '../support/sample';

jest.spyOn(console, 'warn').mockImplementation();
const lazy = (produce: () => unknown) => Lazy.any({ produce });

const POD = { env: { A: 'a', B: lib.Value.fromSecret('s', 'k') }, overlay: { spec: { dnsPolicy: 'Default' } } };
const SPARK = {
  ...POD,
  image: 'apache/spark:3.5.6',
  conf: { 'spark.sql.shuffle.partitions': 3 },
  executors: { count: 3, memory: Size.gibibytes(2) },
  driver: { cores: 2 },
};
const inCluster =
  (type: any, defaults = {}) =>
  (chart: Chart, props: any) =>
    new type(newCluster(defaults, chart), 'X', props);
const withJob = (mixin: any) => (chart: Chart, props: any) => newJob({}, newCluster({}, chart)).with(new mixin(props));

/** How to declare it, its props, and those among them that its constructor needs. */
const CASES: Record<string, [(chart: Chart, props: any) => unknown, object, ...string[]]> = {
  SparkJob: [
    inCluster(lib.SparkJob),
    {
      ...SPARK,
      name: 'n',
      main: JAR,
      args: ['a', 'b'],
      retries: 5,
      runId: 'r',
      podSecurity: lib.PodSecurity.restricted({ readOnlyRootFilesystem: false }),
    },
    'name',
  ],
  ScheduledSparkJob: [inCluster(lib.ScheduledSparkJob), { main: JAR, schedule: '@daily', deadline: Duration.hours(1) }],
  StreamingSparkJob: [inCluster(lib.StreamingSparkJob), { ...SPARK, main: JAR }],
  SparkConnectServer: [inCluster(lib.SparkConnectServer), { port: 9000 }],
  SparkHistoryServer: [inCluster(lib.SparkHistoryServer), { ...POD, logDir: 'hdfs://nn/logs' }, 'logDir'],
  SubmitProfile: [inCluster(lib.SubmitProfile), { ...SPARK, mountPath: '/p' }, 'mountPath', 'driver'],
  ExecutorTemplate: [
    inCluster(lib.ExecutorTemplate),
    { ...POD, image: IMAGE, count: 3, conf: SPARK.conf, language: 'python' },
  ],
  SparkDefaults: [withJob(lib.SparkDefaults), SPARK],
  Volcano: [withJob(lib.Volcano), { queue: 'batch' }],
  Monitoring: [withJob(lib.Monitoring), { labels: { release: 'p' } }],
  OpenflowCluster: [
    (chart, props) => newJob({}, newCluster(props, chart)),
    { image: SPARK.image, conf: SPARK.conf, pods: { env: POD.env }, quota: { cpu: 9 }, namespace: 'n' },
    'namespace',
  ],
  FlinkSession: [inCluster(lib.FlinkSession), { ...POD, image: 'flink:2.1.1', conf: { 'rest.port': 9000 } }],
  KyuubiServer: [
    inCluster(lib.KyuubiServer),
    {
      image: 'apache/kyuubi:1.12.0-spark',
      engineJar: 'local:///engine.jar',
      authentication: lib.KyuubiAuthentication.ldap({ url: 'ldaps://ldap' }),
      conf: { 'kyuubi.session.idle.timeout': 'PT1H' },
      engines: { image: SPARK.image, conf: SPARK.conf, executors: { count: 3 } },
    },
    'engines',
  ],
  Mr3Pool: [
    inCluster(lib.Mr3Pool, { podSecurity: lib.PodSecurity.baseline() }),
    {
      image: 'mr3project/spark3:3.2.2',
      token: lib.Value.fromSecret('t', 'k'),
      conf: { 'spark.sql.ansi.enabled': true },
    },
  ],
  VolcanoQueue: [(chart, props) => new lib.VolcanoQueue(chart, 'Q', props), { weight: 3, capability: { cpu: 4 } }],
};

/** Each path into the props, at any depth. */
const pathsOf = (value: any): string[][] =>
  Array.isArray(value) || value?.constructor === Object
    ? Object.keys(value).flatMap((key) => [[key], ...pathsOf(value[key]).map((rest) => [key, ...rest])])
    : [];
const replaced = (value: any, [key, ...rest]: string[], replace: (old: unknown) => unknown): any =>
  key === undefined
    ? replace(value)
    : Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: replaced(value[key], rest, replace) });

describe.each(Object.keys(CASES))('a Lazy in the props of %s', (title) => {
  const [declare, props, ...needed] = CASES[title]!;
  const declared = (given: object) => {
    const chart = newChart();
    declare(chart, given);
    return chart;
  };

  test('gives what its value would give, or says that the constructor needs that value', () => {
    const expected = synth(declared(props));
    for (const path of pathsOf(props)) {
      let isKnown = false;
      const chart = declared(replaced(props, path, (value) => lazy(() => (isKnown ? value : undefined))));
      chart.node.findAll();
      isKnown = true;
      if (needed.includes(path.join('.'))) {
        expect(findingsOf(chart).map(({ cause }) => cause)).toContainEqual(
          expect.stringMatching(`^${path} is needed when`),
        );
      } else {
        expect([path, findingsOf(chart).filter(({ severity }) => severity === 'error')]).toEqual([path, []]);
        expect([path, synth(chart)]).toEqual([path, expected]);
      }
    }
  });
});

test("a Lazy's value is checked as the prop is", () => {
  expectFinding(newJob({ executors: { count: lazy(() => -1) } }), 'invalid-prop', 'executors.count is -1');
  expectFinding(newJob({ main: lazy(() => undefined) }), 'invalid-prop', 'main is undefined');
  expectFinding(newJob({ retries: lazy(() => JSON.parse('{')) }), 'render-failed', 'retries could not be resolved');
});

test('a Lazy that gives nothing leaves its setting out, and one in addConf counts', () => {
  const job = newJob({ env: { GONE: lazy(() => undefined) }, retries: lazy(() => undefined) });
  expect(synth(job)).toEqual(synth(newJob()));
  job.addConf(
    'spark.sql.shuffle.partitions',
    lazy(() => 7),
  );
  expect(propertiesOf(job)['spark.sql.shuffle.partitions']).toBe('7');
});

test('a Lazy in the options of a factory is refused, since that reads it at once', () => {
  const volumes = { data: lib.Mount.claim('/data', 'data', { subPath: lazy(() => 'a') }) };
  expectFinding(newJob({ volumes }), 'invalid-prop', 'subPath is a Lazy');
});

test("an MR3 driver's pool cannot be a Lazy, since it decides the ServiceAccount", () => {
  const pool = newPool();
  new lib.Mr3Driver(pool.cluster!, 'Shell', { pool: lazy(() => pool) });
  expectError(pool, 'invalid-prop', 'pool is needed when');
});

describe("an app's own resolver", () => {
  const VALUES: Record<string, unknown> = { image: 'apache/spark:3.5.6', four: 4, bucket: 'b1' };
  const clusterWith = (resolve: IResolver['resolve']) =>
    newCluster({}, new Chart(new App({ resolvers: [{ resolve }] }), 'chart'));
  const withTokens = () =>
    clusterWith((context) => {
      const [, name] = /^\$\{Token\[(\w+)\]\}$/.exec(typeof context.value === 'string' ? context.value : '') ?? [];
      if (name) context.replaceValue(VALUES[name]);
    });

  test('can give an image, whose version then counts, and a number', () => {
    const four: any = '${Token[four]}';
    const props = { image: '${Token[image]}', retries: four, conf: { 'spark.executor.instances': four } };
    const plain = newJob({ image: 'apache/spark:3.5.6', retries: 4, conf: { 'spark.executor.instances': 4 } });
    expect(synth(newJob(props, withTokens()))).toEqual(synth(plain));
    expect(
      String(
        optionsOf(newSession({ conf: { 'taskmanager.numberOfTaskSlots': four } }, withTokens()))[
          'taskmanager.numberOfTaskSlots'
        ],
      ),
    ).toBe('4');
  });

  test('reaches the files that a driver reads', () => {
    const job = newJob({ env: { BUCKET: '${Token[bucket]}' }, args: ['${Token[bucket]}'] }, withTokens());
    expect([envOf(executorOf(job)).BUCKET, mainOf(driverOf(job)).args.at(-1)]).toEqual(['b1', 'b1']);
  });

  test('runs in no constructor, and sees a template by the keys that deployed programs rely on', () => {
    const keys: string[] = [];
    const job = newJob(
      {},
      clusterWith(({ key }) => void keys.push(key.join('.'))),
    );
    expect(keys).toEqual([]);
    synth(job);
    expect(keys.filter((key) => key.endsWith('.0.image'))).toEqual([
      'spec.containers.0.image',
      'spec.template.spec.containers.0.image',
    ]);
  });
});
