import { ApiObject, Duration, JsonPatch, Size } from 'cdk8s';
import { DriverPod, Main, SparkJob, TextFile, type SparkJobProps } from 'cdk8s-openflow';
import {
  driverOf,
  executorOf,
  expectFinding,
  IMAGE,
  JAR,
  newChart,
  newCluster,
  newJob,
  only,
  synth,
} from '../support/sample';

const nameOf = (job: SparkJob) => only(job, 'Job').metadata.name;
const script = (code: string) => Main.script(TextFile.fromText('job.py', code));
const plain = nameOf(newJob());

test('the hash is in the names of the Job and its ConfigMap, and on both pods', () => {
  const job = newJob();
  expect(plain).toMatch(/^job-[0-9a-f]{10}$/);
  expect([job.objectName, ApiObject.of(job).name, only(job, 'ConfigMap').metadata.name]).toEqual([plain, plain, plain]);
  for (const pod of [driverOf(job), executorOf(job)]) expect(`job-${pod.metadata.labels['openflow/run']}`).toBe(plain);
  expect(only(job, 'ConfigMap').immutable).toBe(true);
});

test.each<Partial<SparkJobProps>>([
  { runId: '2' },
  { args: ['x'] },
  { image: 'apache/spark:4.1.3' },
  { conf: { 'spark.sql.shuffle.partitions': 8 } },
  { executors: { tolerations: [{ operator: 'Exists' }] } },
  { driver: { memory: Size.gibibytes(2) } },
])('%j starts a new run', (props) => expect(nameOf(newJob(props))).not.toBe(plain));

test('a changed script starts a new run', () => {
  expect(nameOf(newJob({ main: script('a') }))).not.toBe(nameOf(newJob({ main: script('b') })));
});

test.each<[string, (job: SparkJob) => void]>([
  ['a patch to the pod', (job) => job.addJsonPatch(JsonPatch.add('/spec/template/spec/hostname', 'x'))],
  [
    'one through ApiObject',
    (job) => ApiObject.of(job).addJsonPatch(JsonPatch.add('/spec/template/spec/hostname', 'x')),
  ],
  [
    'a patch to an immutable field of the Job',
    (job) => job.addJsonPatch(JsonPatch.add('/spec/completionMode', 'Indexed')),
  ],
  ['a patch to the executor', (job) => job.addExecutorPatch(JsonPatch.add('/spec/subdomain', 'x'))],
  ['a patch to the files', (job) => job.addJsonPatchTo('Files', JsonPatch.add('/data/extra', 'x'))],
  ['a late property', (job) => job.addConf('spark.sql.ansi.enabled', true)],
  ['a step', (job) => job.addStep({ apply: ({ worker }) => void (worker!.labels.team = 'a') })],
])('%s starts a new run, also after a first synthesis', (_, change) => {
  const job = newJob();
  synth(job);
  change(job);
  expect(nameOf(job)).not.toBe(plain);
});

test('what the run does not see starts none', () => {
  const job = newJob(
    { retries: 9, deadline: Duration.hours(1), suspend: true },
    newCluster({ quota: { cpu: 9 } }, newChart({ labels: { a: 'b' } })),
  );
  synth(job);
  ApiObject.of(job).metadata.addAnnotation('note', 'late');
  expect(only(job, 'Job')).toMatchObject({
    metadata: { name: plain, labels: { a: 'b' }, annotations: { note: 'late' } },
    spec: { backoffLimit: 9, activeDeadlineSeconds: 3600, suspend: true },
  });
});

test("a bare pod's name follows its labels, but not the chart's", () => {
  const pod = (labels: object, own = {}) =>
    new DriverPod(newChart({ labels }), 'P', { image: IMAGE, main: JAR, labels: own }).objectName;
  expect(pod({ a: 'b' })).toBe(pod({}));
  expect(pod({}, { c: 'd' })).not.toBe(pod({}));
});

test('the order of keys and calls does not matter', () => {
  const late = newJob({ env: { B: '2', A: '1' }, conf: { 'spark.b': 2 } });
  late.addConf('spark.a', 1);
  expect(synth(late)).toEqual(synth(newJob({ env: { A: '1', B: '2' }, conf: { 'spark.a': 1, 'spark.b': 2 } })));
});

test('a pinned job keeps its name until its run id changes, and needs one', () => {
  const pinned = (props: object) => nameOf(newJob({ pinned: true, runId: 'a', ...props }));
  expect(pinned({ args: ['changed'] })).toBe(pinned({}));
  expect(pinned({ runId: 'b' })).not.toBe(pinned({}));
  expectFinding(newJob({ pinned: true }), 'conflicting-settings', 'runId');
});

test('a finished Job stays, and deleting it draws a warning however that is asked for', () => {
  expect(only(newJob(), 'Job').spec.ttlSecondsAfterFinished).toBeUndefined();
  expectFinding(newJob({ deleteAfter: Duration.days(1) }), 'rerun-after-cleanup');
  const patched = newJob();
  patched.addJsonPatch(JsonPatch.add('/spec/ttlSecondsAfterFinished', 60));
  expectFinding(patched, 'rerun-after-cleanup');
});
