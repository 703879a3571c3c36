import { Duration, Size } from 'cdk8s';
import { Mount, PodSecurity, Value } from 'cdk8s-openflow';
import fc from 'fast-check';
import { findingsOf, JAR, newCluster, newJob, PYTHON } from '../support/sample';

/** The same setting twice: as props, and as the properties that Spark documents for it. */
type Pair = fc.Arbitrary<[typed: object, raw: Record<string, string | number | boolean>]>;

const K = 'spark.kubernetes';
const name = fc.stringMatching(/^[a-z][a-z0-9]{0,8}$/);
const text = fc
  .array(fc.constantFrom('a', 'b c', '$', '\\', '"', '=', 'é', '\n'), { minLength: 1 })
  .map((parts) => parts.join(''));
const count = fc.integer({ min: 1, max: 9 });
const mebibytes = fc.integer({ min: 4096, max: 9000 });
const pair = <T>(values: fc.Arbitrary<T>, make: (value: T) => [object, Record<string, any>]): Pair => values.map(make);
const prefixed = (prefix: string, map: object) =>
  Object.fromEntries(Object.entries(map).map(([key, value]) => [prefix + key, value]));

function rolePairs(role: string, prop: string): Pair[] {
  const of = <T>(values: fc.Arbitrary<T>, make: (value: T) => [object, Record<string, any>]) =>
    pair(values, (value) => [{ [prop]: make(value)[0] }, make(value)[1]]);
  const volume = (type: string, id: string, fields: object) =>
    prefixed(`${K}.${role}.volumes.${type}.${id}.`, { 'mount.path': `/${id}`, ...fields });
  return [
    of(count, (n) => [{ cores: n }, { [`spark.${role}.cores`]: n }]),
    of(count, (n) => [{ cpuRequest: n / 10 }, { [`${K}.${role}.request.cores`]: `${n}00m` }]),
    of(count, (n) => [{ cpuLimit: 10 + n }, { [`${K}.${role}.limit.cores`]: `${10 + n}.0` }]),
    of(count, (n) => [{ memory: Size.gibibytes(n) }, { [`spark.${role}.memory`]: `${n}G` }]),
    of(mebibytes, (n) => [{ memoryOverhead: Size.mebibytes(n) }, { [`spark.${role}.memoryOverhead`]: n }]),
    of(count, (n) => [{ memoryOverheadFactor: n / 25 }, { [`spark.${role}.memoryOverheadFactor`]: `${n / 25}0` }]),
    of(count, (n) => [
      { resources: { gpu: { amount: n, vendor: 'nvidia.com', discoveryScript: '/gpus.sh' } } },
      prefixed(`spark.${role}.resource.gpu.`, { amount: n, vendor: 'nvidia.com', discoveryScript: '/gpus.sh' }),
    ]),
    of(name, (n) => [{ image: `${n}:1` }, { [`${K}.${role}.container.image`]: `${n}:1` }]),
    of(name, (n) => [
      { javaOptions: [`-D${n}=1`, '-Db=c d'] },
      { [`spark.${role}.extraJavaOptions`]: `-D${n}=1 "-Db=c d"` },
    ]),
    of(name, (n) => [{ serviceAccount: `${n}-sa` }, { [`${K}.authenticate.${role}.serviceAccountName`]: `${n}-sa` }]),
    of(name, (n) => [{ schedulerName: n }, { [`${K}.${role}.scheduler.name`]: n }]),
    of(name, (n) => [{ labels: { [n]: n } }, { [`${K}.${role}.label.${n}`]: n }]),
    of(text, (t) => [{ annotations: { 'a.b/c': t } }, { [`${K}.${role}.annotation.a.b/c`]: t }]),
    of(name, (n) => [{ nodeSelector: { pool: n } }, { [`${K}.${role}.node.selector.pool`]: n }]),
    of(text, (t) => [
      { env: { TEXT: t } },
      { [role === 'driver' ? `${K}.driverEnv.TEXT` : 'spark.executorEnv.TEXT']: t },
    ]),
    of(name, (n) => [
      { env: { ID: Value.expand(`${n}/$(SPARK_APPLICATION_ID)`) } },
      { [role === 'driver' ? `${K}.driverEnv.ID` : 'spark.executorEnv.ID']: `${n}/$(SPARK_APPLICATION_ID)` },
    ]),
    of(name, (n) => [{ env: { KEY: Value.fromSecret(n, 'k') } }, { [`${K}.${role}.secretKeyRef.KEY`]: `${n}:k` }]),
    of(name, (n) => [
      { volumes: { [`${n}-volume`]: Mount.secret('/keys', n) } },
      { [`${K}.${role}.secrets.${n}`]: '/keys' },
    ]),
    of(count, (n) => [
      { volumes: { ram: Mount.emptyDir('/ram', { inMemory: true, sizeLimit: Size.gibibytes(n) }) } },
      volume('emptyDir', 'ram', { 'options.medium': 'Memory', 'options.sizeLimit': `${n * 1024}Mi` }),
    ]),
    of(name, (n) => [
      { volumes: { host: Mount.hostPath('/host', { hostPath: `/${n}`, readOnly: true }) } },
      volume('hostPath', 'host', { 'options.path': `/${n}`, 'mount.readOnly': true }),
    ]),
    of(name, (n) => [
      { volumes: { nas: Mount.nfs('/nas', { server: n, serverPath: '/x', subPath: n }) } },
      volume('nfs', 'nas', { 'options.server': n, 'options.path': '/x', 'mount.subPath': n }),
    ]),
    of(name, (n) => [
      { volumes: { pvc: Mount.claim('/pvc', n) } },
      volume('persistentVolumeClaim', 'pvc', { 'options.claimName': n }),
    ]),
    of(count, (n) => [
      {
        volumes: {
          new: Mount.onDemandClaim('/new', { storageClass: 'fast', size: Size.gibibytes(n), labels: { a: 'b' } }),
        },
      },
      volume('persistentVolumeClaim', 'new', {
        'options.claimName': 'OnDemand',
        'options.storageClass': 'fast',
        'options.sizeLimit': `${n}Gi`,
        'label.a': 'b',
      }),
    ]),
  ];
}

const PAIRS: Pair[] = [
  ...rolePairs('driver', 'driver'),
  ...rolePairs('executor', 'executors'),
  pair(name, (n) => [{ image: `${n}:2` }, { [`${K}.container.image`]: `${n}:2` }]),
  pair(fc.constantFrom('Always', 'Never'), (p) => [{ imagePullPolicy: p }, { [`${K}.container.image.pullPolicy`]: p }]),
  pair(name, (n) => [
    { imagePullSecrets: [n, { name: 'b-1' }] },
    { [`${K}.container.image.pullSecrets`]: `${n}, b-1` },
  ]),
  pair(name, (n) => [
    { nodeSelector: { pool: n, zone: n }, schedulerName: n },
    { [`${K}.node.selector.pool`]: n, [`${K}.node.selector.zone`]: n, [`${K}.scheduler.name`]: n },
  ]),
  pair(text, (t) => [{ appName: t }, { 'spark.app.name': t }]),
  pair(count, (n) => [{ executors: { count: n } }, { 'spark.executor.instances': n }]),
  pair(count, (n) => [
    { executors: { offHeapMemory: Size.gibibytes(n) } },
    { 'spark.memory.offHeap.enabled': 'TRUE', 'spark.memory.offHeap.size': n * 1024 ** 3 },
  ]),
  pair(mebibytes, (n) => [
    { executors: { pysparkMemory: Size.mebibytes(n) } },
    { 'spark.executor.pyspark.memory': `${n}mb` },
  ]),
  pair(count, (n) => [
    { executors: { dynamicAllocation: { min: n, max: 20, idleTimeout: Duration.minutes(n) } } },
    prefixed('spark.dynamicAllocation.', {
      enabled: true,
      minExecutors: n,
      maxExecutors: 20,
      executorIdleTimeout: `${n}min`,
    }),
  ]),
  pair(name, (n) => [
    { executors: { decommission: { label: n, script: '/stop.sh' } } },
    {
      'spark.decommission.enabled': true,
      'spark.storage.decommission.enabled': true,
      [`${K}.executor.decommissionLabel`]: n,
      [`${K}.decommission.script`]: '/stop.sh',
    },
  ]),
  pair(count, (n) => [
    {
      executors: {
        allocation: { allocator: 'statefulset', batchSize: n, batchDelay: Duration.millis(n * 500), maxPending: n },
      },
    },
    prefixed(`${K}.allocation.`, {
      'pods.allocator': 'statefulset',
      'batch.size': n,
      'batch.delay': `${n * 500}ms`,
      maxPendingPods: n,
    }),
  ]),
  pair(fc.boolean(), (b) => [
    { executors: { claims: { ownedByDriver: b, reuse: b }, keepEnded: b } },
    {
      [`${K}.driver.ownPersistentVolumeClaim`]: b,
      [`${K}.driver.reusePersistentVolumeClaim`]: b,
      [`${K}.executor.deleteOnTermination`]: !b,
    },
  ]),
  pair(count, (n) => [
    { executors: { gracePeriod: Duration.minutes(n), featureSteps: ['a.B'] } },
    { [`${K}.executor.terminationGracePeriodSeconds`]: `${n}m`, [`${K}.executor.pod.featureSteps`]: 'a.B' },
  ]),
  pair(name, (n) => [
    { driver: { service: { labels: { a: n }, annotations: { b: n }, ipFamilies: ['IPv6'] } } },
    prefixed(`${K}.driver.service.`, { 'label.a': n, 'annotation.b': n, ipFamilies: 'IPv6' }),
  ]),
  pair(name, (n) => [
    {
      dependencies: {
        jars: [`s3a://${n}/a.jar`, 'local:///b.jar'],
        files: ['local:///f'],
        archives: ['local:///e.tgz#env'],
        pyFiles: ['local:///p.zip'],
      },
    },
    {
      'spark.jars': `s3a://${n}/a.jar, local:///b.jar`,
      'spark.files': 'local:///f',
      'spark.archives': 'local:///e.tgz#env',
      'spark.submit.pyFiles': 'local:///p.zip',
    },
  ]),
  pair(name, (n) => [
    { dependencies: { packages: [`g:${n}:1`], excludePackages: ['g:x'], repositories: ['https://r.test'] } },
    prefixed('spark.jars.', { packages: `g:${n}:1`, excludes: 'g:x', repositories: 'https://r.test' }),
  ]),
  pair(fc.boolean(), (b) => [{ scratch: { inMemory: b } }, { [`${K}.local.dirs.tmpfs`]: b }]),
  pair(name, (n) => [
    { hadoop: { configMap: n, conf: { 'fs.s3a.endpoint': n } } },
    { [`${K}.hadoop.configMapName`]: n, 'spark.hadoop.fs.s3a.endpoint': n },
  ]),
  pair(name, (n) => [
    { kerberos: { krb5ConfigMap: n, tokens: Value.fromSecret(n, 'k') } },
    prefixed(`${K}.kerberos.`, { 'krb5.configMapName': n, 'tokenSecret.name': n, 'tokenSecret.itemKey': 'k' }),
  ]),
  pair(name, (n) => [
    { logging: { level: 'WARN', executorLogUrl: `https://${n}` } },
    { 'spark.log.level': 'warn', 'spark.ui.custom.executor.log.url': `https://${n}` },
  ]),
  pair(name, (n) => [
    { eventLog: { dir: `s3a://${n}`, compress: true } },
    prefixed('spark.eventLog.', { enabled: true, dir: `s3a://${n}`, compress: true }),
  ]),
  pair(count, (n) => [
    { ui: { port: 4040 + n, enabled: n > 2 } },
    { 'spark.ui.port': 4040 + n, 'spark.ui.enabled': n > 2 },
  ]),
];

function expectSame(settings: [object, object][], main = PYTHON) {
  const objectsOf = (props: object) => {
    const job = newJob({ main, ...props }, newCluster({ podSecurity: PodSecurity.privileged() }));
    expect(findingsOf(job).filter(({ severity }) => severity === 'error')).toEqual([]);
    return [job, job.rbac].map((construct) => [...construct._render().objects]);
  };
  const typed: any = {};
  const merge = (into: any, from: any) => {
    for (const [key, value] of Object.entries<any>(from)) {
      if (value?.constructor === Object) merge((into[key] ??= {}), value);
      else into[key] = value;
    }
  };
  for (const [props] of settings) merge(typed, props);
  expect(objectsOf(typed)).toEqual(objectsOf({ conf: Object.assign({}, ...settings.map(([, raw]) => raw)) }));
}

test('each typed prop gives the same objects as its raw property', () => {
  for (const setting of PAIRS)
    fc.assert(
      fc.property(setting, (one) => expectSame([one])),
      { seed: 5, numRuns: 3 },
    );
});

test('so does any mixture of them', () => {
  const mixture = fc.subarray(PAIRS).chain((settings) => fc.tuple(...settings));
  fc.assert(fc.property(mixture, fc.constantFrom(JAR, PYTHON), expectSame), { seed: 6, numRuns: 60 });
});
