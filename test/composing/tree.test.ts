import { ApiObject, App, Chart, JsonPatch } from 'cdk8s';
import { Monitoring, SparkJob, VolcanoQueue } from 'cdk8s-openflow';
import { Construct, type IConstruct } from 'constructs';
import { all, expectFinding, findingsOf, JAR, newChart, newCluster, newJob, only, synth } from '../support/sample';

const OWNED = {
  supports: ApiObject.isApiObject,
  applyTo: (object: IConstruct) => (object as ApiObject).metadata.addLabel('owner', 'data'),
};
const kindsOf = (scope: IConstruct) => synth(scope).map(({ kind }) => kind);
const secretIn = (scope: Construct, id = 'Mine') => new ApiObject(scope, id, { apiVersion: 'v1', kind: 'Secret' });
const fullJob = () => {
  const cluster = newCluster({ networkPolicy: {} });
  cluster.with(new Monitoring());
  return newJob({ ui: { service: true }, disruptionBudget: {} }, cluster);
};

test.each<[string, (job: SparkJob) => unknown]>([
  ['a walk of the app', (job) => job.node.root.node.findAll().filter(OWNED.supports).forEach(OWNED.applyTo)],
  ['app.with', (job) => job.node.root.with(OWNED)],
  ['chart.with', (job) => Chart.of(job).with(OWNED)],
  ['cluster.with', (job) => job.cluster!.with(OWNED)],
  [
    'a walk by node.children',
    (job) => {
      const visit = (each: IConstruct): unknown =>
        OWNED.supports(each) ? OWNED.applyTo(each) : each.node.children.map(visit);
      return visit(job.cluster!);
    },
  ],
])('%s reaches every object', (_, walk) => {
  const job = fullJob();
  walk(job);
  expect(synth(job).map(({ metadata }) => metadata.labels.owner)).toEqual(Array(15).fill('data'));
});

test("job.with reaches all the job's objects, and findChild each of them", () => {
  const job = fullJob();
  (job.node.findChild('UiService') as ApiObject).addJsonPatch(JsonPatch.add('/spec/sessionAffinity', 'ClientIP'));
  job.with(OWNED);
  const labelled = synth(job).filter(({ metadata }) => metadata.labels.owner);
  expect(labelled.map(({ kind }) => kind)).toEqual([
    'Service',
    'PodDisruptionBudget',
    'NetworkPolicy',
    'ConfigMap',
    'Job',
  ]);
  expect(only(job, 'Service').spec.sessionAffinity).toBe('ClientIP');
});

test('the tree holds no object that is not synthesized', () => {
  const cluster = newCluster();
  const job = newJob({}, cluster);
  cluster.node.findAll();
  job.addConf('spark.master', 'local');
  const objects = cluster.node.findAll().filter(ApiObject.isApiObject) as ApiObject[];
  expect(objects.map(({ kind }) => kind).sort()).toEqual(['ConfigMap', 'Job', 'Namespace', 'ServiceAccount']);
  expect(job.rbac.node.tryFindChild('Role')).toBeUndefined();
});

test("an object's metadata reads as it is written", () => {
  const job = newJob();
  const { metadata, name } = ApiObject.of(job);
  metadata.addLabel('owner', 'data');
  const written = only(job, 'Job').metadata;
  expect([name, metadata.name, metadata.namespace]).toEqual([written.name, written.name, 'team']);
  expect(['openflow/workload', 'owner', 'other'].map((key) => metadata.getLabel(key))).toEqual([
    'job',
    'data',
    undefined,
  ]);
  expect(metadata.toJson()).toEqual(written);
  expect(ApiObject.of(new VolcanoQueue(newChart({ namespace: 'x' }), 'Q')).metadata.namespace).toBeUndefined();
});

test('a removed object stays out, and its id is free', () => {
  const cluster = newCluster({ quota: { cpu: 1 } });
  expect(cluster.node.tryRemoveChild('Quota')).toBe(true);
  expect(cluster.node.tryRemoveChild('LimitRange')).toBe(false);
  secretIn(cluster, 'Quota');
  newJob({}, cluster);
  expect(all(cluster, 'ResourceQuota')).toEqual([]);
  expect(all(cluster, 'Secret')).toHaveLength(1);
});

test('a null in a patch is written, and starts no new run', () => {
  const job = newJob();
  const { objectName } = job;
  job.addJsonPatch(JsonPatch.add('/spec/parallelism', null));
  expect(only(job, 'Job')).toMatchObject({ metadata: { name: objectName }, spec: { parallelism: null } });
});

describe("a user's object below a cluster", () => {
  test('comes after the Namespace, however deep it is', () => {
    const cluster = newCluster();
    secretIn(new Construct(cluster, 'Group'));
    newJob({}, cluster);
    expect(kindsOf(cluster).slice(0, 2)).toEqual(['Namespace', 'Secret']);
  });

  test('comes first where the cluster is told to wait for it', () => {
    const cluster = newCluster();
    cluster.node.addDependency(new ApiObject(cluster, 'Class', { apiVersion: 'v1', kind: 'PriorityClass' }));
    expect(kindsOf(cluster)).toEqual(['PriorityClass', 'Namespace']);
  });

  test('has its chart after that of the Namespace', () => {
    const cluster = newCluster();
    secretIn(new Chart(cluster, 'secrets'));
    expect((cluster.node.root as App).synthYaml().match(/(?<=^kind: )\w+/gm)).toEqual(['Namespace', 'Secret']);
  });

  test('in a nested chart comes first if a job depends on it', () => {
    const cluster = newCluster();
    newJob({}, cluster).node.addDependency(secretIn(new Chart(cluster, 'secrets')));
    expect((cluster.node.root as App).synthYaml()).toMatch(/^apiVersion: v1\nkind: Secret/);
  });
});

test("a step that walks the tree runs once for each job, and finds the cluster's objects", () => {
  const cluster = newCluster();
  const apply = jest.fn(() => cluster.node.findAll().map(({ node }) => node.id));
  for (const id of 'ABCDEF') new SparkJob(cluster, id, { main: JAR }).addStep({ apply });
  synth(cluster);
  expect(apply).toHaveBeenCalledTimes(6);
  expect(apply).toHaveLastReturnedWith(expect.arrayContaining(['Namespace', 'A', 'Resource']));
});

test("a job that depends on a user's object has all its objects after it", () => {
  const job = new SparkJob(newChart(), 'Job', { image: 'apache/spark:4.1.2', main: JAR, ui: { service: true } });
  job.node.addDependency(secretIn(Chart.of(job)));
  expect([kindsOf(job)[0], kindsOf(job)[0]]).toEqual(['Secret', 'Secret']);
  expect(findingsOf(job)).toEqual([]);
});

test('a patch for an object that a later change removed is an error', () => {
  const job = newJob();
  (job.rbac.node.findChild('Role') as ApiObject).addJsonPatch(JsonPatch.add('/rules/-', {}));
  job.addConf('spark.master', 'local');
  expectFinding(job, 'render-failed', 'the object "Role"');
});
