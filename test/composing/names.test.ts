import { ApiObject, Chart, Lazy } from 'cdk8s';
import { Main, Monitoring, SparkConnectServer, StreamingSparkJob, TextFile, type SparkJob } from 'cdk8s-openflow';
import type { IConstruct } from 'constructs';
import { newSession } from '../support/flink';
import {
  all,
  driverOf,
  envOf,
  expectFinding,
  findingsOf,
  JAR,
  mainOf,
  newCluster,
  newJob,
  only,
} from '../support/sample';

const refer = (scope: IConstruct, value: unknown) =>
  new ApiObject(Chart.of(scope), 'Ref', { apiVersion: 'v1', kind: 'Secret', stringData: { value } });
const setEnv = (job: { addStep: SparkJob['addStep'] }, read: () => string) =>
  job.addStep({ apply: ({ leader }) => leader!.setEnv({ name: 'READ', value: read() }) });

describe.each<[string, (job: SparkJob) => string]>([
  ['objectName', (job) => job.objectName],
  ["the Job's name", (job) => ApiObject.of(job).name],
  ["the ConfigMap's metadata.name", (job) => (job.node.findChild('Files') as ApiObject).metadata.name!],
  ['the label of the run', (job) => ApiObject.of(job).metadata.getLabel('openflow/run')],
])('%s', (_, read) => {
  test('is an error where it is used, and then a change makes it stale', () => {
    const job = newJob();
    refer(job, `wait-for ${read(job)}`);
    expect(findingsOf(job)).toEqual([]);
    job.cluster!.with(new Monitoring());
    expectFinding(job, 'stale-name', 'the Secret of chart/Ref', read(job), 'Lazy.any');
  });

  test('may be read early where it reaches no object', () => {
    const job = newJob();
    read(job);
    job.cluster!.with(new Monitoring());
    expect(findingsOf(job)).toEqual([]);
  });

  test('is right inside a Lazy', () => {
    const job = newJob();
    refer(job, Lazy.any({ produce: () => read(job) }));
    findingsOf(job);
    job.cluster!.with(new Monitoring());
    expect(only(job, 'Job').metadata.name).toContain(only(job, 'Secret').stringData.value);
  });

  test("is an error in the job's own pod", () => {
    const job = newJob();
    setEnv(job, () => read(job) ?? '');
    expectFinding(job, 'stale-name', 'draft.runName');
  });
});

test('a stale address is an error too', () => {
  const server = new SparkConnectServer(newCluster(), 'Connect');
  refer(server, server.url);
  server.addConf('spark.connect.grpc.binding.port', 15003);
  expectFinding(server, 'stale-name', ':15002');
  const session = newSession();
  refer(session, session.restAddress);
  session.addConf('rest.port', 8082);
  expectFinding(session, 'stale-name', ':8081');
});

test("a job's own name in a Lazy prop is an error, and in the Job's annotation is right", () => {
  const looped: SparkJob = newJob({ env: { JOB: Lazy.any({ produce: () => looped.objectName }) } });
  expectFinding(looped, 'stale-name', 'draft.runName');
  const job = newJob();
  ApiObject.of(job).metadata.addAnnotation('self', Lazy.any({ produce: () => job.objectName }));
  const { name, annotations } = only(job, 'Job').metadata;
  expect(annotations.self).toBe(name);
});

test("two jobs that hold each other's names are an error, and one that holds the other's is right", () => {
  const cluster = newCluster();
  const first = newJob({}, cluster);
  const second = new (first.constructor as typeof SparkJob)(cluster, 'Second', { main: JAR });
  setEnv(first, () => second.objectName);
  const [one, two] = all(cluster, 'Job');
  expect(envOf(one.spec.template).READ).toBe(two.metadata.name);
  setEnv(second, () => first.objectName);
  expectFinding(cluster, 'stale-name');
});

test('a name that has no hash can be used by its own pod', () => {
  const stream = new StreamingSparkJob(newCluster(), 'Clicks', { main: JAR });
  setEnv(stream, () => ApiObject.of(stream).name ?? '');
  expect(envOf(only(stream, 'StatefulSet').spec.template).READ).toBe('clicks');
});

test('streams that all list one another are rendered a bounded number of times', () => {
  const cluster = newCluster();
  const streams = [...'ABCDEF'].map((id) => new StreamingSparkJob(cluster, id, { main: JAR }));
  const read = jest.fn(() => streams.map(({ objectName }) => objectName).join());
  for (const stream of streams) setEnv(stream, read);
  expect(all(cluster, 'StatefulSet').map(({ spec }) => envOf(spec.template).READ)).toEqual(
    Array(6).fill('a,b,c,d,e,f'),
  );
  expect(read.mock.calls.length).toBeLessThan(2 * 6 * 6);
});

test("a step that reads the Role's name leaves that Role whole", () => {
  const job = newJob();
  setEnv(job, () => (job.rbac.node.tryFindChild('Role') as ApiObject | undefined)?.name ?? '');
  expect(only(job, 'Role').rules).toEqual(only(newJob(), 'Role').rules);
  expect(envOf(driverOf(job)).READ).toBe('team-spark');
});

test("text that looks like the hash's placeholder stays as it is, and changes no other job's name", () => {
  const text = '0run0hash0 0run0h0001';
  const cluster = newCluster();
  const other = new StreamingSparkJob(cluster, 'Other', { main: JAR });
  const before = only(other, 'StatefulSet');
  const job = newJob({ args: [text], main: Main.script(TextFile.fromText('a.py', `# ${text}`)) }, cluster);
  expect(mainOf(driverOf(job)).args.at(-1)).toBe(text);
  expect(all(job, 'ConfigMap').at(-1).data['a.py']).toBe(`# ${text}`);
  expect(job.objectName).toMatch(/^job-[0-9a-f]{10}$/);
  expect(only(other, 'StatefulSet')).toEqual(before);
});
