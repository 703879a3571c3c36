import { Size } from 'cdk8s';
import { Distribution, SparkDefaults, Value } from 'cdk8s-openflow';
import fc from 'fast-check';
import {
  driverOf,
  envOf,
  executorOf,
  expectFinding,
  findingsOf,
  mainOf,
  newCluster,
  newJob,
  only,
  propertiesOf,
  synth,
} from '../support/sample';

test('any key and value survive the properties file', () => {
  const text = fc
    .array(fc.constantFrom('a', ' ', '\\', '\n', '\t', '=', ':', '#', '!', 'u0041', 'é', '🚀', '\u2028'))
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(text, text, (key, value) => {
      expect(propertiesOf(newJob({ conf: { [`spark.test.${key}x`]: `<${value}>` } }))[`spark.test.${key}x`]).toBe(
        `<${value}>`,
      );
    }),
    { seed: 3, numRuns: 60 },
  );
});

test('a value that Spark would trim in the file goes on the command line', () => {
  expect(mainOf(driverOf(newJob({ conf: { 'spark.test.separator': '\t' } }))).args).toContain(
    'spark.test.separator=\t',
  );
});

test('a carriage return in an argument is refused, since spark-class drops it', () => {
  expectFinding(newJob({ args: ['a\r\n'] }), 'altered-text', 'carriage return');
});

test("an emoji in the driver's JVM options is refused, since the launcher garbles it", () => {
  expectFinding(newJob({ driver: { javaOptions: ['-Dicon=🚀'] } }), 'altered-text', 'driver.javaOptions');
});

test('a prop and its raw property may agree but not differ', () => {
  const job = (raw: string) =>
    newJob({ executors: { memory: Size.gibibytes(2) }, conf: { 'spark.executor.memory': raw } });
  expect(findingsOf(job('2g'))).toEqual([]);
  expectFinding(job('3g'), 'conflicting-settings', 'executors.memory and spark.executor.memory disagree');
});

test('addConf cannot quietly replace a value', () => {
  const job = newJob({ conf: { 'spark.a': 1 } });
  job.addConf('spark.a', 2);
  expectFinding(job, 'conflicting-settings', 'spark.a is given two values');
});

test("the workload outranks SparkDefaults, which outrank the cluster's conf", () => {
  const cluster = newCluster({
    conf: { 'spark.executor.cores': 2, 'spark.executor.instances': 2, 'spark.executor.memory': '2g' },
  });
  cluster.with(new SparkDefaults({ executors: { count: 3, memory: Size.gibibytes(3) } }));
  expect(propertiesOf(newJob({ conf: { 'spark.executor.memory': '4g' } }, cluster))).toMatchObject({
    'spark.executor.cores': '2',
    'spark.executor.instances': '3',
    'spark.executor.memory': '4096m',
  });
});

test.each([
  ['spark.app.id', 'fixed', 'own id'],
  ['spark.master', 'yarn', 'where it is deployed'],
  ['spark.driver.host', 'h', 'own address'],
  ['spark.kubernetes.namespace', 'other', 'namespace'],
  ['spark.kubernetes.driver.pod.name', 'p', 'name'],
  ['spark.kubernetes.context', 'prod', 'no submit client'],
])('%s is refused with what to do instead', (key, value, phrase) => {
  expectFinding(newJob({ conf: { [key]: value } }), 'refused-property', key, phrase);
});

test('the Openflow spellings give the same objects', () => {
  const spelt = (name: string, py: string) =>
    synth(newJob({ conf: { [`${name}.executor.instances`]: 5, [`${name}.${py}.python`]: 'python3' } }));
  expect(spelt('Openflow', 'pyOpenflow')).toEqual(spelt('spark', 'pyspark'));
  expect(spelt('openflow', 'pyspark')).toEqual(spelt('spark', 'pyspark'));
});

test('a rebranded build gets its own prefix, paths and user', () => {
  const distribution = Distribution.spark({ propertyPrefix: 'acme', home: '/acme', entrypoint: '/start', uid: 999 });
  const job = newJob({ distribution, conf: { 'acme.executor.cores': 2 } });
  expect(Object.keys(propertiesOf(job)).filter((key) => !key.startsWith('acme.'))).toEqual([]);
  expect(mainOf(executorOf(job)).resources.requests.cpu).toBe('2');
  for (const pod of [driverOf(job), executorOf(job)]) expect(mainOf(pod).command.at(-1)).toBe('/start');
  expect(mainOf(driverOf(job))).toMatchObject({
    args: expect.arrayContaining(['acme.app.id=spark-$(OPENFLOW_POD_UID)']),
    volumeMounts: expect.arrayContaining([{ name: 'openflow-work-dir', mountPath: '/acme/work-dir' }]),
  });
  expect(driverOf(job).spec.securityContext).toMatchObject({ runAsUser: 999, fsGroup: 999 });
});

test.each([
  ['apache/spark:4.1.2', '4.1.2'],
  ['registry.example:5000/library/spark:3.5.8-java17-python3@sha256:ab', '3.5.8'],
  ['acme/etl:7-spark-3.5.1', '3.5.1'],
  ['acme/app:spark_2.12-3.5.1', '3.5.1'],
  ['acme/app:spark_2.13', undefined],
  ['acme/spark-etl:2.1.0', undefined],
  ['apache/spark:latest', undefined],
])('the image %s has Spark %s', (image, version) => expect(Distribution.fromSparkImage(image).version).toBe(version));

test('an old Spark is refused', () =>
  expectFinding(newJob({ image: 'apache/spark:v3.1.3' }), 'spark-too-old', '3.1.3'));

describe('credentials', () => {
  test.each([
    { conf: { 'spark.hadoop.fs.s3a.secret.key': 'hunter2' } },
    { conf: { 'spark.hadoop.fs.azure.account.key.store.dfs.core.windows.net': 'hunter2' } },
    { conf: { 'spark.sql.catalog.db.password': 'hunter2' } },
    { conf: { 'spark.jars.repositories': 'https://ci:hunter2@repo.example/maven' } },
    { conf: { 'spark.db.url': 'jdbc:postgresql://db/ledger?user=etl&password=hunter2' } },
    { driver: { javaOptions: ['-Djavax.net.ssl.trustStorePassword=hunter2'] } },
    { env: { AWS_SECRET_ACCESS_KEY: 'hunter2' } },
  ])('%j is refused, and not repeated', (props: any) => {
    const job = newJob(props);
    expectFinding(job, 'secret-in-clear', 'Value.fromSecret');
    expect(JSON.stringify(findingsOf(job))).not.toContain('hunter2');
  });

  test('a secret is refused as an argument', () => {
    expectFinding(newJob({ args: [Value.fromSecret('s', 'k')] }), 'secret-in-clear', 'command line');
    const env = { P: Value.fromSecret('s', 'k'), URL: Value.expand('db://$(P)') };
    expectFinding(newJob({ env, args: [Value.expand('$(URL)')] }), 'secret-in-clear', 'URL');
  });

  test("a Hadoop secret is a reference that both roles' variables fill", () => {
    const job = newJob({ conf: { 'spark.hadoop.fs.s3a.secret.key': Value.fromSecret('s3', 'key') } });
    const [, variable] = /^\$\{env\.(\w+)\}$/.exec(propertiesOf(job)['spark.hadoop.fs.s3a.secret.key'])!;
    for (const pod of [driverOf(job), executorOf(job)])
      expect(envOf(pod)[variable!]).toEqual({ secretKeyRef: { name: 's3', key: 'key' } });
  });

  test("any other is added in the driver's memory, and redacted in the UI", () => {
    const job = newJob({ conf: { 'spark.db.pin': Value.fromSecret('db', 'pin') } });
    expect(propertiesOf(job)['spark.db.pin']).toBeUndefined();
    expect(propertiesOf(job)['spark.redaction.regex']).toContain('\\Qspark.db.pin\\E');
    expect(only(job, 'ConfigMap').data['start-driver.sh']).toContain("add 'spark.db.pin' OPENFLOW_CONF_DB_PIN_");
  });
});

test.each(['spark.es.port', 'spark.app.date', 'spark.tags'])('%s is not taken for a slip', (key) => {
  expect(findingsOf(newJob({ conf: { [key]: 'x' } }))).toEqual([]);
});

test.each<[any, string]>([
  [{ executors: { javaOptions: ['-Dspark.a=1'] } }, 'invalid-property'],
  [{ conf: { 'spark.kubernetes.allocation.batch.delay': '50ms' } }, 'invalid-property'],
  [{ conf: { 'spark.task.resource.gpu.amount': 1 } }, 'conflicting-settings'],
  [{ conf: { 'spark.master': 'local[*]' }, executors: { count: 8 } }, 'ignored-setting'],
])('%j draws %s', (props, id) => expectFinding(newJob(props), id));
