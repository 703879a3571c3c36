import { JsonPatch, Size } from 'cdk8s';
import {
  ClusterQueue,
  Kueue,
  LocalQueue,
  ResourceFlavor,
  SparkJob,
  type ClusterQueueProps,
  type QueueResources,
} from 'cdk8s-openflow';
import {
  executorOf,
  expectFinding,
  findingsOf,
  JAR,
  newChart,
  newCluster,
  newJob,
  only,
  synth,
} from '../support/sample';
import { KUEUE_RULES } from './kueue-cases';
import { podsOf, WAYS } from './ways';

const QUEUE = 'kueue.x-k8s.io/queue-name';
const memory = Size.gibibytes(100);

function queued(quota: QueueResources, jobProps = {}, queueProps: Partial<ClusterQueueProps> = {}, flavorProps = {}) {
  const chart = newChart({ namespace: 'stamped' });
  const cluster = newCluster({ namespace: 'team' }, chart);
  const job = newJob(jobProps, cluster);
  const clusterQueue = new ClusterQueue(chart, 'Pool', {
    flavors: [{ flavor: new ResourceFlavor(chart, 'Nodes', flavorProps), quota }],
    ...queueProps,
  });
  cluster.with(new Kueue({ queue: new LocalQueue(cluster, 'Etl', { clusterQueue }) }));
  return job;
}

test('the chain is declared in order, the Job waits in it, and the executors are counted', () => {
  const job = queued({ cpu: 3, memory });
  const objects = synth(job).filter(({ apiVersion, kind }) => apiVersion.startsWith('kueue') || kind === 'Job');
  expect(objects.map(({ kind, metadata }) => [kind, metadata.namespace])).toEqual([
    ['ResourceFlavor', undefined],
    ['ClusterQueue', undefined],
    ['LocalQueue', 'team'],
    ['Job', 'team'],
  ]);
  expect(objects[1].spec.namespaceSelector).toEqual({});
  expect(objects[3].metadata.labels[QUEUE]).toBe('etl');
  expect(objects[3].spec.suspend).toBeUndefined();
  expect(executorOf(job).metadata).toMatchObject({
    labels: { [QUEUE]: 'etl', 'kueue.x-k8s.io/managed': 'true' },
    annotations: { 'kueue.x-k8s.io/pod-suspending-parent': 'spark' },
  });
});

test.each<[string, (workload: any) => any]>([
  ['pod', (workload) => only(workload, 'Pod')],
  ['schedule', (workload) => only(workload, 'CronJob').spec.jobTemplate],
  ['template', (workload) => only(workload, 'CronJob').spec.jobTemplate],
  ['stream', (workload) => only(workload, 'StatefulSet')],
  ['profile', (workload) => podsOf(workload)[0]],
])("a %s's label is on what Kueue manages", (way, managed) => {
  const workload = WAYS[way]!(newCluster()).with(new Kueue({ queue: 'workers', leaderQueue: 'leaders' }));
  expect(managed(workload).metadata.labels[QUEUE]).toBe('leaders');
});

test("another leader queue is another run, since a running Job's cannot change", () => {
  const name = (leaderQueue: string) =>
    only(newJob().with(new Kueue({ queue: 'q', leaderQueue })), 'Job').metadata.name;
  expect(name('a')).not.toBe(name('b'));
});

test('every flavor lists every resource', () => {
  const flavors = [
    { flavor: 'plain', quota: { cpu: 8 } },
    { flavor: 'gpu', quota: { cpu: 4, other: { 'nvidia.com/gpu': 2 } } },
  ];
  const [group] = only(new ClusterQueue(newChart(), 'Pool', { flavors }), 'ClusterQueue').spec.resourceGroups;
  expect(group.coveredResources).toEqual(['cpu', 'nvidia.com/gpu']);
  expect(group.flavors[0].resources).toEqual([
    { name: 'cpu', nominalQuota: '8' },
    { name: 'nvidia.com/gpu', nominalQuota: '0' },
  ]);
});

describe('what Kueue takes, and then leaves waiting', () => {
  test('a gang above the quota, unless it can borrow', () => {
    expectFinding(queued({ cpu: 2.9, memory }), 'gang-never-fits', 'It needs 3 of cpu');
    expectFinding(queued({ cpu: 9, memory, other: { pods: 2 } }), 'gang-never-fits', '3 of pods');
    expect(findingsOf(queued({ cpu: 1, memory }, {}, { cohort: 'all' }))).toEqual([]);
  });

  test('a resource without quota', () => {
    expectFinding(
      queued({ cpu: 3, memory }, { scratch: { size: Size.gibibytes(1) } }),
      'unusable-queue',
      'ephemeral-storage',
    );
  });

  test("a pod that a flavor's labels or taints rule out", () => {
    expectFinding(
      queued({ cpu: 3, memory }, { nodeSelector: { pool: 'a' } }, {}, { nodeLabels: { pool: 'b' } }),
      'unusable-queue',
      'No flavor',
    );
    const nodeTaints = [{ key: 'spot', effect: 'NoSchedule' }];
    expectFinding(queued({ cpu: 3, memory }, {}, {}, { nodeTaints }), 'unusable-queue', 'No flavor');
    expect(
      findingsOf(
        queued({ cpu: 3, memory }, { tolerations: [{ key: 'spot', operator: 'Exists' }] }, {}, { nodeTaints }),
      ),
    ).toEqual([]);
  });

  test('a namespace that the selector leaves out', () => {
    const selecting = (value: string) =>
      queued({ cpu: 3, memory }, {}, { namespaceSelector: { matchLabels: { 'openflow/cluster': value } } });
    expectFinding(selecting('other'), 'unusable-queue', 'namespaceSelector');
    expect(findingsOf(selecting('team'))).toEqual([]);
  });

  test('a LocalQueue of another namespace', () => {
    const chart = newChart({ namespace: 'far' });
    const queue = new LocalQueue(chart, 'Far', { clusterQueue: 'pool' });
    expectFinding(
      newJob({}, newCluster({ namespace: 'team' }, chart)).with(new Kueue({ queue })),
      'unusable-queue',
      '"far"',
    );
  });

  test('drivers that fill the queue', () => {
    const job = queued({ cpu: 3, memory });
    new SparkJob(job.cluster!, 'Second', { main: JAR });
    expect(findingsOf(job)).toEqual([]);
    new SparkJob(job.cluster!, 'Third', { main: JAR });
    expectFinding(job, 'leaders-starve-workers', '3 leaders', 'leaderQueue');
  });

  test('a suspended Job, which it would resume', () =>
    expectFinding(queued({ cpu: 3, memory }, { suspend: true }), 'conflicting-settings', 'resumes'));

  test('a queue named default', () =>
    expectFinding(new LocalQueue(newChart(), 'Q', { name: 'default', clusterQueue: 'pool' }), 'kueue-default-queue'));

  test('a ClusterQueue without a selector', () => {
    const job = queued({ cpu: 3, memory });
    (job.node.root.node.findAll().find((each) => each instanceof ClusterQueue) as ClusterQueue).addJsonPatchTo(
      'Resource',
      JsonPatch.remove('/spec/namespaceSelector'),
    );
    expectFinding(job, 'unusable-queue', 'namespaceSelector');
  });
});

test.each(KUEUE_RULES)("Kueue's rule: %s", (_, keeps, breaks) => {
  expect(findingsOf(keeps(newChart()))).toEqual([]);
  expectFinding(breaks(newChart()), 'kueue-refuses');
});
