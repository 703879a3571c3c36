import { JsonPatch, Size } from 'cdk8s';
import { Checks, DriverPod, ExecutorTemplate, SparkJob } from 'cdk8s-openflow';
import { driverPodOf, executorPodOf, executorTemplateOf, propertiesOf, snapshotOf } from 'cdk8s-openflow/testing';
import * as sample from '../support/sample';
import { IMAGE, JAR, mainOf, newChart, newCluster, newJob, only } from '../support/sample';

test('the driver pod is the one in the manifest, patches included', () => {
  const job = newJob();
  job.addJsonPatch(JsonPatch.add('/spec/template/spec/hostname', 'patched'));
  expect(driverPodOf(job).spec.hostname).toBe('patched');
  expect(driverPodOf(job)).toEqual(sample.driverOf(job));
});

test('a bare driver is read too', () => {
  const driver = new DriverPod(newChart(), 'Driver', { image: IMAGE, main: JAR });
  expect(driverPodOf(driver).spec).toEqual(only(driver, 'Pod').spec);
});

test('the executor template is the file, and the executor pod also has what Spark adds', () => {
  const job = newJob({ executors: { cpuLimit: 3 } });
  job.addExecutorPatch(JsonPatch.add('/spec/containers/0/stdin', true));
  const { metadata, spec } = sample.executorOf(job);
  expect(executorTemplateOf(job)).toEqual({ metadata, spec });
  expect(mainOf(executorTemplateOf(job)).resources.limits.cpu).toBeUndefined();
  expect(mainOf(executorPodOf(job))).toMatchObject({ stdin: true, resources: { limits: { cpu: '3' } } });
});

test('the properties are those of the file and of the arguments, under their spark keys', () => {
  const job = newJob({ conf: { 'openflow.sql.shuffle.partitions': 800 } });
  expect(propertiesOf(job)).toMatchObject({
    ...sample.propertiesOf(job),
    'spark.sql.shuffle.partitions': '800',
    'spark.driver.host': '$(SPARK_DRIVER_BIND_ADDRESS)',
  });
});

test('a change after one reading shows in the next', () => {
  const job = newJob();
  expect(propertiesOf(job)['spark.sql.shuffle.partitions']).toBeUndefined();
  job.addConf('spark.sql.shuffle.partitions', 8);
  expect(propertiesOf(job)['spark.sql.shuffle.partitions']).toBe('8');
});

test('changing a result does not change what is synthesized', () => {
  const job = newJob();
  driverPodOf(job).spec.hostname = 'meddled';
  expect(sample.driverOf(job).spec.hostname).toBeUndefined();
});

test('an ExecutorTemplate that stands alone has a template and no driver', () => {
  const template = new ExecutorTemplate(newChart(), 'Executors', { image: IMAGE, nodeSelector: { pool: 'batch' } });
  expect(executorTemplateOf(template).spec.nodeSelector).toEqual({ pool: 'batch' });
  expect(() => driverPodOf(template)).toThrow('chart/Executors has no driver.');
});

test('what is not a workload is refused by its path', () => {
  expect(() => driverPodOf(newJob().cluster!)).toThrow('chart/Team is not a workload');
});

describe.each(Object.entries({ driverPodOf, executorPodOf, executorTemplateOf, propertiesOf, snapshotOf }))(
  '%s',
  (_, read) => {
    test('throws on an error until it is acknowledged', () => {
      const job = newJob({ executors: { count: 50 } }, newCluster({ quota: { memory: Size.gibibytes(4) } }));
      expect(() => read(job)).toThrow(/\[chart\/Team\/Job\].*\(quota-exceeded\)/);
      Checks.of(job).acknowledge({ id: 'quota-exceeded', reason: 'The quota is raised by hand at night.' });
      expect(() => read(job)).not.toThrow();
    });

    test("throws on an error in the workload's cluster", () => {
      const job = new SparkJob(newCluster({ qouta: {} } as any), 'Job', { main: JAR });
      expect(() => read(job)).toThrow(/\[chart\/Team\].*\(invalid-prop\)/);
    });
  },
);
