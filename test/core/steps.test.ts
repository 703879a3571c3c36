import { Chart, Size, type App } from 'cdk8s';
import * as kplus from 'cdk8s-plus-28';
import { SparkJob, Workload, type IWorkloadStep } from 'cdk8s-openflow';
import type { IConstruct, IMixin } from 'constructs';
import {
  all,
  driverOf,
  executorOf,
  expectFinding,
  JAR,
  newCluster,
  newJob,
  only,
  propertiesOf,
  synth,
} from '../support/sample';

const mixin = (step: IWorkloadStep): IMixin => ({
  supports: (construct): construct is IConstruct => Workload.isWorkload(construct),
  applyTo: (construct) => (construct as Workload).addStep(step),
});
const scheduler = (name: string) =>
  mixin({ slot: 'scheduler', apply: ({ pods }) => pods.forEach((pod) => (pod.spec.schedulerName = name)) });

test("a cluster's mixin covers workloads from before and after it", () => {
  const cluster = newCluster();
  new SparkJob(cluster, 'Before', { main: JAR });
  cluster.with(scheduler('batch'));
  new SparkJob(cluster, 'After', { main: JAR });
  expect(all(cluster, 'Job').map((job) => job.spec.template.spec.schedulerName)).toEqual(['batch', 'batch']);
});

test("a workload's own step displaces its cluster's, whichever came first", () => {
  const job = newJob();
  job.with(scheduler('own'));
  job.cluster!.with(scheduler('shared'));
  expect(executorOf(job).spec.schedulerName).toBe('own');
});

test('two steps for one slot at one level are an error', () => {
  expectFinding(newJob().with(scheduler('a'), scheduler('b')), 'conflicting-settings', 'scheduler');
});

test('a step runs once for a synthesis, however many charts there are', () => {
  const apply = jest.fn();
  const job = newJob().with(mixin({ apply }));
  new Chart(job.node.root as App, 'other');
  (job.node.root as App).synthYaml();
  expect(apply).toHaveBeenCalledTimes(1);
});

test("a step's properties shape the pods, yield to the workload's own, and join its JVM options", () => {
  const configure: IWorkloadStep['configure'] = (conf) => {
    conf.addConf('spark.driver.memory', '4g');
    conf.addConf('spark.executor.instances', 9);
    conf.addConf('spark.driver.extraJavaOptions', '-Dagent=on');
  };
  const job = newJob({ executors: { count: 3 }, driver: { javaOptions: ['-Dmine=1'] } }).with(mixin({ configure }));
  expect(driverOf(job).spec.containers[0].resources.limits.memory).toBe('4505Mi');
  expect(propertiesOf(job)).toMatchObject({
    'spark.executor.instances': '3',
    'spark.driver.extraJavaOptions': '-Dagent=on -Dmine=1',
  });
});

test('the last hook sees overlays, and its object is named after the run and comes before the Job', () => {
  const finish: IWorkloadStep['finish'] = (draft) =>
    draft.addObject('Group', {
      apiVersion: 'x/v1',
      kind: 'Group',
      metadata: { name: draft.runName },
      needs: draft.footprint.toQuantities(),
    });
  const logger = { name: 'logger', image: 'logger', resources: { requests: { cpu: '100m' } } };
  const job = newJob({
    executors: { count: 3, memory: Size.gibibytes(4), overlay: { spec: { containers: [logger] } } },
  }).with(mixin({ finish }));
  expect(only(job, 'Group')).toMatchObject({
    metadata: { name: only(job, 'Job').metadata.name, namespace: 'team' },
    needs: { cpu: '4300m', memory: `${1408 + 3 * 4505}Mi` },
  });
  expect(synth(job).at(-1).kind).toBe('Job');
});

test('a step that throws is a finding', () => {
  const apply = () => {
    throw new Error('no queue');
  };
  expectFinding(newJob().with(mixin({ apply })), 'render-failed', 'no queue');
});

test("the user's own objects below a cluster or a job stay", () => {
  const job = newJob();
  for (const scope of [job, job.cluster!]) new kplus.k8s.KubeSecret(scope, 'Mine', {});
  expect(all(job, 'Secret')).toHaveLength(2);
});
