import { Chart } from 'cdk8s';
import { Labels, Monitoring, SparkJob, type ClusterWorkload, type OpenflowClusterProps } from 'cdk8s-openflow';
import { driverPodOf, executorPodOf } from 'cdk8s-openflow/testing';
import * as kplus from 'cdk8s-plus-28';
import * as kplus33 from 'cdk8s-plus-33';
import { declare } from '../failures/support';
import { CLIENT, newServer } from '../kyuubi/sample';
import { newDriver, newPool } from '../mr3/support';
import { newApplication } from '../support/flink';
import { admits, type Endpoint } from '../support/network-model';
import {
  all,
  expectError,
  expectFinding,
  findingsOf,
  IMAGE,
  JAR,
  newChart,
  newCluster,
  newJob,
  synth,
} from '../support/sample';

beforeEach(() => jest.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => jest.restoreAllMocks());

const ids = (workload: ClusterWorkload) => findingsOf(workload).map(({ id }) => id);
const podAt = ({ metadata }: any): Endpoint => ({ ip: '10.244.0.9', namespace: 'team', labels: metadata.labels });
const UI = { ports: [kplus.NetworkPolicyPort.tcp(4040)] };

/** A database beside a workload, and whether the app's policies let one named end reach another. */
function beside<T extends ClusterWorkload>(workload: T, plus = kplus) {
  const cluster = workload.cluster!;
  const other = new SparkJob(cluster, 'Other', { main: JAR });
  const database = new plus.Deployment(cluster, 'Database', {
    metadata: { namespace: 'data' },
    containers: [{ image: 'postgres:17', portNumber: 5432 }],
  });
  const open = (more: () => Record<string, Endpoint> = () => ({ executor: podAt(executorPodOf(workload)) })) => {
    const policies = all(workload, 'NetworkPolicy');
    const ends: Record<string, Endpoint> = {
      driver: podAt(driverPodOf(workload)),
      'another job': podAt(driverPodOf(other)),
      'a namesake': { ...podAt(driverPodOf(workload)), namespace: 'elsewhere' },
      database: { ip: '10.244.0.8', namespace: 'data', labels: database.matchLabels },
      DNS: { ip: '10.244.0.7', namespace: 'kube-system' },
      'API server': { ip: '10.0.0.1' },
      'object store': { ip: '192.0.2.5' },
      ...more(),
    };
    return (from: string, to: string, port: number) =>
      admits(policies, ends[from]!, ends[to]!, port, port === 53 ? 'UDP' : 'TCP');
  };
  return { workload, database, open };
}

type Verb = (database: kplus.Deployment, job: SparkJob) => void;
const allowFrom: Verb = (database, job) => database.connections.allowFrom(job);
const allowTo: Verb = (database, job) => database.connections.allowTo(job, UI);
const both: Verb = (...ends) => [allowFrom, allowTo].forEach((verb) => verb(...ends));
const podOnly: Verb = (database, job) =>
  database.connections.allowFrom(job, { isolation: kplus.PodConnectionsIsolation.POD });
const POLICY = { networkPolicy: { egress: [{ to: [{ ipBlock: { cidr: '192.0.2.0/24' } }] }] } };

const SETUPS: [string, Verb, OpenflowClusterProps, string[]][] = [
  ['allowFrom', allowFrom, {}, ['egress-restricted']],
  ['allowTo', allowTo, {}, ['ingress-restricted']],
  ['both', both, {}, ['egress-restricted', 'ingress-restricted']],
  ['allowFrom that isolates only the database', podOnly, {}, []],
  ["allowFrom under the cluster's policy", allowFrom, POLICY, []],
  ["both under the cluster's policy", both, POLICY, []],
];

// One letter for each of the setups above: open or shut.
const CONNECTIONS: [string, string, number, string][] = [
  ['executor', 'driver', 7078, 'oooooo'],
  ['executor', 'driver', 7079, 'oooooo'],
  ['driver', 'executor', 7079, 'oooooo'],
  ['executor', 'executor', 7079, 'oooooo'],
  ['driver', 'DNS', 53, 'oooooo'],
  ['executor', 'DNS', 53, 'oooooo'],
  ['driver', 'API server', 6443, 'oooooo'],
  ['driver', 'database', 5432, 'oooooo'],
  ['executor', 'database', 5432, 'oooooo'],
  ['executor', 'API server', 6443, 'sososs'],
  ['driver', 'object store', 9000, 'sosooo'],
  ['executor', 'object store', 443, 'sosooo'],
  ['executor', 'database', 22, 'sossss'],
  ['another job', 'database', 5432, 'sossss'],
  ['a namesake', 'database', 5432, 'sossss'],
  ['another job', 'object store', 9000, 'oooooo'],
  ['another job', 'driver', 7078, 'ossoss'],
  ['database', 'driver', 4040, 'ooooso'],
  ['database', 'driver', 7078, 'ossoss'],
];

describe.each([
  [28, kplus],
  [33, kplus33 as any],
])('cdk8s-plus-%d', (_, plus) => {
  test.each(SETUPS.map((setup, column) => [...setup, column] as const))(
    'the table of connections after %s',
    (_, verb, props, findings, column) => {
      const { workload, database, open } = beside(newJob({}, newCluster(props)), plus);
      const before = synth(workload);
      verb(database, workload);
      const isOpen = open();
      expect(CONNECTIONS.map(([from, to, port]) => [from, to, port, isOpen(from, to, port)])).toEqual(
        CONNECTIONS.map(([from, to, port, states]) => [from, to, port, states[column] === 'o']),
      );
      expect(ids(workload)).toEqual(findings);
      const rest = (objects: any[]) => new Set(objects.filter(({ kind }) => kind !== 'NetworkPolicy'));
      expect(rest(synth(workload))).toEqual(rest(before));
    },
  );
});

test('a rule for the object store opens it, and ends the warning', () => {
  const { workload, database, open } = beside(newJob());
  allowFrom(database, workload);
  expectFinding(workload, 'egress-restricted', 'object store', 'PodConnectionsIsolation.POD');
  const peer = kplus.NetworkPolicyIpBlock.ipv4(database, 'Store', '192.0.2.0/24');
  new kplus.NetworkPolicy(database, 'ToStore', { selector: workload, egress: { rules: [{ peer }] } });
  expect(open()('executor', 'object store', 443)).toBe(true);
  expect(ids(workload)).toEqual([]);
});

test('workers that call the API server still reach it', () => {
  const { workload, database, open } = beside(newJob());
  workload.addStep({ apply: ({ workerRights }) => void workerRights.push({ resource: 'pods', verbs: ['get'] }) });
  allowFrom(database, workload);
  expect(open()('executor', 'API server', 6443)).toBe(true);
});

test.each([undefined, 'data'])(
  'a job with no namespace keeps its own traffic, with the database in %s',
  (namespace) => {
    const chart = newChart();
    const job = new SparkJob(chart, 'Job', { image: IMAGE, main: JAR });
    const props = { metadata: { namespace }, containers: [{ image: 'postgres:17' }] };
    allowFrom(new kplus.Deployment(chart, 'Database', props), job);
    expect(all(job, 'NetworkPolicy').map(({ metadata }) => metadata.name)).toContain('job.egress');
    expect(ids(job)).toEqual(['egress-restricted']);
  },
);

test('a job of the same name in another namespace is left alone', () => {
  const { workload, database } = beside(newJob());
  const namesake = new SparkJob(Chart.of(workload), 'Job', { image: IMAGE, main: JAR, namespace: 'elsewhere' });
  allowFrom(database, workload);
  podOnly(database, namesake);
  expect(all(workload, 'NetworkPolicy').filter(({ metadata }) => metadata.namespace === 'elsewhere')).toEqual([]);
});

test("a hand-written policy on the job's label gets no help", () => {
  const job = newJob();
  const spec = { podSelector: { matchLabels: { [Labels.WORKLOAD]: 'job' } }, policyTypes: ['Egress'] };
  declare(job, 'NetworkPolicy', 'mine', { spec });
  expect(all(job, 'NetworkPolicy')).toHaveLength(1);
  expectFinding(job, 'traffic-blocked', '"mine"');
});

test('a policy that denies all ingress is still reported after allowFrom', () => {
  const { workload, database } = beside(newJob());
  allowFrom(database, workload);
  declare(workload, 'NetworkPolicy', 'deny', { spec: { podSelector: {}, policyTypes: ['Ingress'] } });
  expect(findingsOf(workload).map(({ cause }) => cause)).toContainEqual(
    expect.stringMatching(/"deny" .* executor to driver on 7078/),
  );
  expect(ids(workload).filter((id) => id === 'traffic-blocked')).toHaveLength(2);
});

test('allowTo on another port shuts out the scrape, and the fix needs no policy of the cluster', () => {
  const { workload, database } = beside(newJob());
  workload.with(new Monitoring());
  database.connections.allowTo(workload, { ports: [kplus.NetworkPolicyPort.tcp(8080)] });
  expect(findingsOf(workload).find(({ id }) => id === 'scrape-blocked')?.fix).toBe('Admit Prometheus to that port.');
});

test('a Flink application keeps its own traffic', () => {
  const { workload, database, open } = beside(newApplication());
  both(database, workload as any);
  const isOpen = open();
  expect(isOpen('executor', 'driver', 6123) && isOpen('driver', 'executor', 6122)).toBe(true);
  // With high availability, TaskManagers read the leader's address from a ConfigMap.
  expect(isOpen('executor', 'API server', 443)).toBe(true);
  expect(isOpen('another job', 'driver', 6123)).toBe(false);
});

test.each([
  ['cluster', {}, driverPodOf],
  ['client', CLIENT, executorPodOf],
])('a Kyuubi server and its engines in %s mode still reach each other', (_, props, podOf) => {
  const { workload, database, open } = beside(newServer(props));
  for (const each of [workload, workload.engines]) both(database, each as any);
  const isOpen = open(() => ({ engine: podAt(podOf(workload.engines)) }));
  expect([isOpen('driver', 'engine', 40123), isOpen('engine', 'driver', 2181)]).toEqual([true, true]);
  expect([isOpen('another job', 'driver', 10009), isOpen('another job', 'engine', 40123)]).toEqual([false, false]);
});

test.each([
  ['pool', newPool],
  ['driver', newDriver],
])('an MR3 %s is refused, since no policy can select its workers', (_, declare) => {
  const { workload, database } = beside<ClusterWorkload>(declare());
  database.connections.allowFrom(workload);
  expectError(workload, 'unsupported-by-engine', 'cannot label its workers');
});
