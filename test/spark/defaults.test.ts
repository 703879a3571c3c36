import { App, Chart } from 'cdk8s';
import { Distribution, ExecutorTemplate, SparkDefaults, type SparkOptions } from 'cdk8s-openflow';
import { driverOf, envOf, executorOf, findingsOf, newCluster, newJob, propertiesOf, PYTHON } from '../support/sample';

function under(defaults: SparkOptions, props = {}) {
  const cluster = newCluster();
  cluster.with(new SparkDefaults(defaults));
  return newJob({ main: PYTHON, ...props }, cluster);
}

test("a job's defaults outrank its cluster's, whichever came first", () => {
  const job = newJob();
  job.with(new SparkDefaults({ executors: { count: 7 } }));
  job.cluster!.with(new SparkDefaults({ executors: { count: 3 } }));
  expect(propertiesOf(job)['spark.executor.instances']).toBe('7');
});

test("a job's props outrank a default's overlay, and its own overlay outranks both", () => {
  const overlay = (nodeSelector: Record<string, string>) => ({ spec: { nodeSelector } });
  const job = under(
    { overlay: overlay({ a: 'default', b: 'default', c: 'default' }) },
    { nodeSelector: { b: 'prop', c: 'prop' }, overlay: overlay({ c: 'own' }) },
  );
  expect(executorOf(job).spec.nodeSelector).toEqual({ a: 'default', b: 'prop', c: 'own' });
});

test('dependencies add up without repeats, and an empty list starts afresh', () => {
  const jars = (own: string[]) =>
    propertiesOf(under({ dependencies: { jars: ['local:///s3.jar'] } }, { dependencies: { jars: own } }))['spark.jars'];
  expect(jars(['local:///job.jar', 'local:///s3.jar'])).toBe('local:///s3.jar,local:///job.jar');
  expect(jars([])).toBeUndefined();
});

test('a job can turn off what a default turned on', () => {
  const defaults = { executors: { dynamicAllocation: { max: 5 } }, eventLog: { dir: 's3a://logs' } };
  const job = under(defaults, { executors: { count: 60, dynamicAllocation: false }, eventLog: false });
  expect(propertiesOf(job)).toMatchObject({
    'spark.dynamicAllocation.enabled': 'false',
    'spark.eventLog.enabled': 'false',
  });
});

test('a spread constraint replaces the one that Kubernetes would call its duplicate', () => {
  const spread = (maxSkew: number) => ({
    topologySpreadConstraints: [{ topologyKey: 'zone', whenUnsatisfiable: 'ScheduleAnyway', maxSkew }],
  });
  expect(executorOf(under(spread(1), spread(2))).spec).toMatchObject(spread(2));
});

test('a template that is named twice counts once', () => {
  const cluster = newCluster();
  const executors = new ExecutorTemplate(cluster, 'T', { javaOptions: ['-javaagent:/a.jar'] });
  cluster.with(new SparkDefaults({ executors }));
  expect(propertiesOf(newJob({ executors }, cluster))['spark.executor.extraJavaOptions']).toBe('-javaagent:/a.jar');
});

test("a job's own image keeps its cluster's layout, with the version in its name", () => {
  const cluster = newCluster({ distribution: Distribution.spark({ version: '3.5.8', uid: 999 }) });
  const job = newJob({ image: 'apache/spark:4.1.2', conf: { 'spark.kubernetes.allocation.maximum': 9 } }, cluster);
  expect(findingsOf(job)).toEqual([]);
  expect(driverOf(job).spec.securityContext.runAsUser).toBe(999);
});

test("the app's resolvers reach the executors and the properties", () => {
  const app = new App({
    resolvers: [{ resolve: (context) => void (context.value === 'TOKEN1' && context.replaceValue('real')) }],
  });
  const job = newJob({ env: { A: 'TOKEN1' }, conf: { 'spark.a': 'TOKEN1' } }, newCluster({}, new Chart(app, 'chart')));
  expect([envOf(driverOf(job)).A, envOf(executorOf(job)).A, propertiesOf(job)['spark.a']]).toEqual([
    'real',
    'real',
    'real',
  ]);
});
