import { JsonPatch, Size } from 'cdk8s';
import { DriverPod, ExecutorTemplate, Language, RbacBundle, SparkJob } from 'cdk8s-openflow';
import {
  all,
  expectFinding,
  IMAGE,
  JAR,
  mainOf,
  newChart,
  newCluster,
  newJob,
  only,
  PYTHON,
  synth,
} from '../support/sample';

const kindsOf = (scope: any) =>
  synth(scope)
    .map(({ kind }) => kind)
    .sort();

test("a DriverPod alone brings its properties, Service and accounts, in the chart's namespace", () => {
  const pod = new DriverPod(newChart({ namespace: 'mine' }), 'Adhoc', { image: IMAGE, main: JAR });
  expect(kindsOf(pod)).toEqual([
    'ConfigMap',
    'Pod',
    'Role',
    'RoleBinding',
    'Service',
    'ServiceAccount',
    'ServiceAccount',
  ]);
  expect(new Set(synth(pod).map(({ metadata }) => metadata.namespace))).toEqual(new Set(['mine']));
  const { spec } = only(pod, 'Service');
  expect(spec).toMatchObject({ clusterIP: 'None', publishNotReadyAddresses: true });
  expect(only(pod, 'Pod')).toMatchObject({
    metadata: { labels: spec.selector },
    spec: { restartPolicy: 'Never', serviceAccountName: 'adhoc' },
  });
});

test('without any namespace, the driver learns its own from its pod', () => {
  const pod = new DriverPod(newChart(), 'Adhoc', { image: IMAGE, main: JAR });
  expect(mainOf(only(pod, 'Pod')).args).toContain('spark.kubernetes.namespace=$(OPENFLOW_POD_NAMESPACE)');
});

test('an ExecutorTemplate alone is a ConfigMap and an account without rights', () => {
  const template = new ExecutorTemplate(newChart(), 'Big', {
    image: IMAGE,
    language: Language.PYTHON,
    count: 4,
    memory: Size.gibibytes(4),
  });
  expect(kindsOf(template)).toEqual(['ConfigMap', 'ServiceAccount']);
  const { metadata, data } = only(template, 'ConfigMap');
  expect(metadata.name).toMatch(/^big-[0-9a-f]{10}$/);
  expect(template.configMapName).toBe(metadata.name);
  expect(mainOf(JSON.parse(data['executor-pod.json'])).resources.limits.memory).toBe('5734Mi');
  expect(template.properties).toMatchObject({
    'spark.executor.instances': '4',
    'spark.kubernetes.executor.podTemplateFile': `${template.mountPath}/executor-pod.json`,
  });
});

test('a ConfigMap name that was read too early is an error', () => {
  const template = new ExecutorTemplate(newChart(), 'Big', { image: IMAGE });
  expect(template.configMapName).toBeDefined();
  template.addJsonPatch(JsonPatch.add('/spec/subdomain', 'x'));
  expectFinding(template, 'stale-name');
});

test('a shared template gives each job its own copy, sized for its language', () => {
  const cluster = newCluster();
  const executors = new ExecutorTemplate(cluster, 'Big', { memory: Size.gibibytes(4), nodeSelector: { pool: 'big' } });
  new SparkJob(cluster, 'Jvm', { main: JAR, executors });
  new SparkJob(cluster, 'Python', { main: PYTHON, executors });
  executors.addJsonPatch(JsonPatch.add('/spec/subdomain', 'late'));
  const pods = all(cluster, 'ConfigMap').map(({ data }) => JSON.parse(data['executor-pod.json']));
  expect(pods.map((pod) => mainOf(pod).resources.limits.memory)).toEqual(['4505Mi', '5734Mi']);
  for (const { spec } of pods) expect(spec).toMatchObject({ nodeSelector: { pool: 'big' }, subdomain: 'late' });
});

test('what only a template on its own can use is not dropped quietly', () => {
  const cluster = newCluster();
  expectFinding(
    newJob({ executors: new ExecutorTemplate(cluster, 'T', { language: Language.R }) }, cluster),
    'ignored-setting',
    'language',
  );
});

test('an RbacBundle alone serves a Spark driver with default properties', () => {
  const bundle = new RbacBundle(newChart(), 'Spark');
  expect(kindsOf(bundle)).toEqual(['Role', 'RoleBinding', 'ServiceAccount', 'ServiceAccount']);
  expect(only(bundle, 'Role').rules.map(({ resources }: any) => resources[0])).toEqual([
    'configmaps',
    'persistentvolumeclaims',
    'pods',
    'services',
  ]);
  expect(only(bundle, 'RoleBinding').subjects).toEqual([{ kind: 'ServiceAccount', name: bundle.leaderAccountName }]);
});
