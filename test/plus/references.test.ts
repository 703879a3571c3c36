import { ApiObject, Chart, JsonPatch, Lazy } from 'cdk8s';
import * as lib from 'cdk8s-openflow';
import { Checks, ExecutorTemplate, Mount, RbacBundle, SparkDefaults, SparkJob, Value } from 'cdk8s-openflow';
import * as kplus from 'cdk8s-plus-28';
import * as kplus33 from 'cdk8s-plus-33';
import type { IConstruct } from 'constructs';
import { DATABASE, newServer, sqlCluster } from '../kyuubi/sample';
import { newDriver, REQUIRED } from '../mr3/support';
import { newSession } from '../support/flink';
import { expectFinding, findingsOf, IMAGE, JAR, newChart, newCluster, newJob, synth } from '../support/sample';

/** One object of each kind in a namespace, and the ways to declare a workload in "team" beside them. */
function objectsIn(namespace: string | undefined, plus = kplus) {
  const chart = newChart();
  const metadata = (name: string) => ({ metadata: { name, namespace } });
  const cluster = (props: lib.OpenflowClusterProps = {}) => newCluster(props, chart);
  const secret = new plus.Secret(chart, 'Secret', metadata('keys'));
  return {
    ...{ chart, cluster, secret, value: Value.fromSecret(secret, 'key') },
    configMap: new plus.ConfigMap(chart, 'ConfigMap', metadata('settings')),
    account: new plus.ServiceAccount(chart, 'Account', metadata('etl')),
    claim: new plus.PersistentVolumeClaim(chart, 'Claim', {
      ...metadata('shared'),
      accessModes: [plus.PersistentVolumeAccessMode.READ_WRITE_MANY],
    }),
    job: (props: Partial<lib.SparkJobProps> = {}) => newJob(props, cluster()),
    server: (props: Partial<lib.KyuubiServerProps>) => newServer(props, cluster({ image: 'apache/spark:3.5.6' })),
    pool: (props: Partial<lib.Mr3PoolProps>) =>
      new lib.Mr3Pool(cluster({ podSecurity: lib.PodSecurity.baseline() }), 'Pool', { ...REQUIRED, ...props }),
  };
}
type Objects = ReturnType<typeof objectsIn>;

const referenceFindings = (scope: IConstruct) => findingsOf(scope).filter(({ id }) => id.startsWith('reference-'));

const WAYS: [string, (o: Objects) => unknown][] = [
  ['env.A is the Secret', (o) => o.job({ env: { A: o.value } })],
  ['args[0] is the ConfigMap', (o) => o.job({ args: [Value.fromConfigMap(o.configMap, 'day')] })],
  ['conf.spark.db.password is the Secret', (o) => o.job({ conf: { 'spark.db.password': o.value } })],
  ['conf.spark.late is the Secret', (o) => o.job().addConf('spark.late', o.value)],
  ['env.LAZY is the Secret', (o) => o.job({ env: { LAZY: Lazy.any({ produce: () => o.value }) } })],
  ['rpc.secret is the Secret', (o) => o.job({ rpc: { secret: o.value } })],
  ['kerberos.keytab is the Secret', (o) => o.job({ kerberos: { principal: 'a@B', keytab: o.value } })],
  ['hadoop.configMap is the ConfigMap', (o) => o.job({ hadoop: { configMap: o.configMap } })],
  ['volumes.a is the PersistentVolumeClaim', (o) => o.job({ volumes: { a: Mount.claim('/a', o.claim) } })],
  ['volumes.a is the ConfigMap', (o) => o.job({ volumes: { a: Mount.configMap('/a', o.configMap) } })],
  ['executors.volumes.a is the Secret', (o) => o.job({ executors: { volumes: { a: Mount.secret('/a', o.secret) } } })],
  ['imagePullSecrets[0] is the Secret', (o) => o.job({ imagePullSecrets: [o.secret] })],
  ['driver.serviceAccount is the ServiceAccount', (o) => o.job({ driver: { serviceAccount: o.account } })],
  ['ui.ingress.tlsSecret is the Secret', (o) => o.job({ ui: { ingress: { host: 'a.test', tlsSecret: o.secret } } })],
  ['pods.env.A of chart/Team is the Secret', (o) => newJob({}, o.cluster({ pods: { env: { A: o.value } } }))],
  ['rbac.workerAccount of chart/Team is the', (o) => newJob({}, o.cluster({ rbac: { workerAccount: o.account } }))],
  [
    'leaderAccount of chart/Rbac is the ServiceAccount',
    (o) => o.job({ rbac: new RbacBundle(o.chart, 'Rbac', { namespace: 'team', leaderAccount: o.account }) }),
  ],
  ['SparkDefaults.env.A is the Secret', (o) => o.job().cluster!.with(new SparkDefaults({ env: { A: o.value } }))],
  [
    'env.A of chart/Shared is the Secret',
    (o) => o.job({ executors: new ExecutorTemplate(o.chart, 'Shared', { env: { A: o.value } }) }),
  ],
  ['executors.env.A is the Secret', (o) => new ExecutorTemplate(o.cluster(), 'Alone', { env: { A: o.value } })],
  ['conf.spark.step is the Secret', (o) => o.job().addStep({ configure: (c) => c.addConf('spark.step', o.value) })],
  [
    'volumes.step is the Secret',
    (o) => o.job().addStep({ apply: ({ leader }) => leader!.addVolume('step', Mount.secret('/a', o.secret)) }),
  ],
  ['logClaim is the', (o) => new lib.SparkHistoryServer(o.cluster(), 'History', { logClaim: o.claim })],
  ['submitterAccount is the', (o) => new lib.SubmitProfile(o.cluster(), 'Profile', { submitterAccount: o.account })],
  [
    'taskManagers.serviceAccount is the',
    (o) => newSession({ taskManagers: { serviceAccount: o.account } }, o.cluster()),
  ],
  ['conf.s3.secret-key is the Secret', (o) => newSession({ conf: { 's3.secret-key': o.value } }, o.cluster())],
  [
    'metadataStore.password is the Secret',
    (o) => o.server({ metadataStore: lib.KyuubiMetadataStore.postgres({ ...DATABASE, password: o.value }) }),
  ],
  ['env.ENGINE is the Secret', (o) => o.server({ engines: { env: { ENGINE: o.value } } })],
  ['token of chart/Team/Pool is the Secret', (o) => newDriver({}, o.pool({ token: o.value }))],
  ['workerKeySecret is the Secret', (o) => o.pool({ workerKeySecret: o.secret })],
  ['workVolume is the PersistentVolumeClaim', (o) => o.pool({ workVolume: lib.Mr3WorkVolume.fromClaim(o.claim) })],
  ['env.PLUS is the Secret', (o) => o.job({ env: { PLUS: o.secret.envValue('key') } })],
  ['env.PLUS is the ConfigMap', (o) => o.job({ env: { PLUS: kplus.EnvValue.fromConfigMap(o.configMap, 'key') } })],
  [
    'volumes.plus is the PersistentVolumeClaim',
    (o) =>
      o.job({ volumes: { plus: Mount.volume('/a', kplus.Volume.fromPersistentVolumeClaim(o.chart, 'V', o.claim)) } }),
  ],
  [
    'volumes.plus is the Secret',
    (o) => o.job({ volumes: { plus: Mount.volume('/a', kplus.Volume.fromSecret(o.chart, 'V', o.secret)) } }),
  ],
  ['env.RAW is the Secret', (o) => o.job({ env: { RAW: Value.fromSecret(ApiObject.of(o.secret), 'key') } })],
];

test.each(WAYS)('%s', (place, declare) => {
  const findingsIn = (namespace?: string, plus = kplus) => {
    const objects = objectsIn(namespace, plus);
    declare(objects);
    return referenceFindings(objects.chart);
  };
  const cause = expect.stringContaining(place);
  expect(findingsIn('other')).toMatchObject([{ id: 'reference-in-other-namespace', severity: 'error', cause }]);
  expect(findingsIn('other', kplus33 as any)).toEqual(findingsIn('other'));
  expect(findingsIn(undefined)).toMatchObject([{ id: 'reference-without-namespace', severity: 'warning', cause }]);
  expect(findingsIn('team')).toEqual([]);
});

test('the error names both constructs and both namespaces, and can be waived for a Secret that is copied', () => {
  const { job, value } = objectsIn('other');
  const workload = job({ env: { A: value } });
  expect(() => synth(workload)).toThrow(
    '[chart/Team/Job] env.A is the Secret "keys" (chart/Secret), which is in the namespace "other". ' +
      'The workload looks for it in "team". Fix: Set metadata.namespace to "team" on the Secret.',
  );
  Checks.of(workload).acknowledge({ id: 'reference-in-other-namespace', reason: 'Reflector copies it.' });
  expect(() => synth(workload)).not.toThrow();
});

test('a Secret below the cluster does not get its namespace', () => {
  const cluster = sqlCluster();
  newJob({ env: { A: Value.fromSecret(new kplus.Secret(cluster, 'Login'), 'key') } }, cluster);
  expectFinding(cluster, 'reference-without-namespace', '(chart/Team/Login)', 'namespace of its chart');
});

test.each([
  ['team', []],
  [undefined, ['reference-without-namespace']],
  ['third', ['reference-in-other-namespace']],
])('with a twin in the namespace %s, the findings are %j', (namespace, ids) => {
  const { job, value, chart } = objectsIn('other');
  job({ env: { A: value } });
  new kplus.Secret(new Chart(chart.node.root as any, 'twins'), 'Twin', { metadata: { name: 'keys', namespace } });
  expect(findingsOf(chart).map(({ id }) => id)).toEqual(ids);
});

test('the namespace is read after JSON patches', () => {
  const { job, value, secret, chart } = objectsIn('team');
  job({ env: { A: value } });
  ApiObject.of(secret).addJsonPatch(JsonPatch.replace('/metadata/namespace', 'moved'));
  expectFinding(chart, 'reference-in-other-namespace', '"moved"');
});

test('a template that two namespaces share is wrong in one of them only', () => {
  const { chart, job, value } = objectsIn('team');
  const executors = new ExecutorTemplate(chart, 'Shared', { env: { A: value } });
  job({ executors });
  new SparkJob(chart, 'Away', { image: IMAGE, main: JAR, namespace: 'away', executors });
  expect(findingsOf(chart)).toMatchObject([{ id: 'reference-in-other-namespace', path: 'chart/Away' }]);
});

const imported = ({ chart }: Objects) => kplus.Secret.fromSecretName(chart, 'Imported', 'keys');

test.each<[string, (o: Objects) => unknown]>([
  ['a plain name', (o) => o.job({ env: { A: Value.fromSecret('keys', 'key') }, imagePullSecrets: ['keys'] })],
  ['a hand-written value', (o) => o.job({ env: { A: { valueFrom: { secretKeyRef: { name: 'keys', key: 'k' } } } } })],
  ['an imported Secret', (o) => o.job({ env: { A: Value.fromSecret(imported(o), 'key') } })],
  ["an imported Secret's EnvValue", (o) => o.job({ env: { A: imported(o).envValue('key') } })],
  ['an overridden default', (o) => newJob({ env: { A: 'text' } }, o.cluster({ pods: { env: { A: o.value } } }))],
  [
    'a workload whose namespace is left to the deploy command',
    (o) => new SparkJob(o.chart, 'Job', { image: IMAGE, main: JAR, env: { A: o.value } }),
  ],
  [
    'a Gateway, which may be anywhere',
    (o) => {
      const metadata = { name: 'edge', namespace: 'other' };
      const gateway = new ApiObject(o.chart, 'Edge', {
        apiVersion: 'gateway.networking.k8s.io/v1',
        kind: 'Gateway',
        metadata,
      });
      o.job({ ui: { route: { host: 'a.test', gateway, gatewayNamespace: 'other' } } });
    },
  ],
])('%s draws nothing, though another namespace has an object of that name', (_, declare) => {
  const objects = objectsIn('other');
  declare(objects);
  expect(findingsOf(objects.chart)).toEqual([]);
});
