import { JsonPatch, Size } from 'cdk8s';
import { Main, OpenflowCluster, SparkJob } from 'cdk8s-openflow';
import {
  all,
  driverOf,
  expectFinding,
  findingsOf,
  JAR,
  mainOf,
  newChart,
  newCluster,
  newJob,
  only,
  propertiesOf,
  synth,
} from '../support/sample';

test('an image and a main give a job, with each object after those that it needs', () => {
  const chart = newChart();
  const cluster = new OpenflowCluster(chart, 'Analytics', {
    namespace: 'analytics',
    image: 'apache/spark:4.1.2',
    quota: { cpu: 64, memory: Size.gibibytes(256) },
  });
  new SparkJob(cluster, 'Rollup', {
    main: Main.python('local:///opt/jobs/rollup.py'),
    executors: { count: 8, cores: 4, memory: Size.gibibytes(8) },
  });

  const kinds = synth(chart).map(({ kind }) => kind);
  expect([kinds[0], kinds.at(-1)]).toEqual(['Namespace', 'Job']);
  expect(kinds.indexOf('Role')).toBeLessThan(kinds.indexOf('RoleBinding'));
  expect(only(chart, 'ResourceQuota').spec.hard).toEqual({ 'requests.cpu': '64', 'requests.memory': '256Gi' });
  expect(findingsOf(chart)).toEqual([]);
});

test("the chart's namespace is not stamped on the Namespace", () => {
  const cluster = newCluster({ namespace: 'own' }, newChart({ namespace: 'other' }));
  expect(only(cluster, 'Namespace').metadata.namespace).toBeUndefined();
  expect(only(newJob({}, cluster), 'Job').metadata.namespace).toBe('own');
});

test.each([
  [{ namespace: 'theirs', createNamespace: false }, {}],
  [{ namespace: 'default' }, {}],
  [{}, { namespace: 'theirs' }],
])('a namespace that is not its own is not declared (%#)', (props, chartProps) => {
  expect(all(newJob({}, newCluster(props, newChart(chartProps))), 'Namespace')).toEqual([]);
});

test('a workload cannot leave its cluster', () =>
  expectFinding(newJob({ namespace: 'other' }), 'conflicting-settings', 'other'));

test('a quota on CPU limits gives both roles one', () => {
  const job = newJob({ executors: { cores: 2 } }, newCluster({ quota: { cpuLimit: 10 } }));
  expect(mainOf(driverOf(job)).resources.limits.cpu).toBe('1');
  expect(propertiesOf(job)['spark.kubernetes.executor.limit.cores']).toBe('2');
});

test('two workloads of one name are an error even where their objects differ', () => {
  const cluster = newCluster();
  for (const id of ['A', 'B']) new SparkJob(cluster, id, { name: 'same', main: JAR, args: [id] });
  expectFinding(cluster, 'duplicate-workload', 'chart/Team/A');
});

test("a patch to the cluster's quota is what jobs are checked against", () => {
  const job = newJob({}, newCluster({ quota: { cpu: 8 } }));
  job.cluster!.addJsonPatchTo('Quota', JsonPatch.add('/spec/hard/pods', '2'));
  expectFinding(job, 'quota-exceeded', 'It needs 3 of pods');
});
