import { JsonPatch } from 'cdk8s';
import { RbacBundle, SparkDefaults, SparkHistoryServer, SparkJob, type ClusterWorkload } from 'cdk8s-openflow';
import * as kplus from 'cdk8s-plus-28';
import { CLIENT, newServer } from '../kyuubi/sample';
import { newDriver, newPool } from '../mr3/support';
import { newSession } from '../support/flink';
import { expectFinding, findingsOf, IMAGE, JAR, newChart, newCluster, newJob, synth } from '../support/sample';

const metadata = { namespace: 'team' };
const secretBeside = ({ cluster }: ClusterWorkload) => new kplus.Secret(cluster!, 'Login', { metadata });
const subjectsOf = (binding: kplus.RoleBinding | kplus.ClusterRoleBinding) =>
  synth(binding).find(({ metadata }) => metadata.name === binding.name).subjects;
const account = (name: string) => [{ apiGroup: '', kind: 'ServiceAccount', name, namespace: 'team' }];
const sibling = (job: SparkJob, id: string, rbac?: RbacBundle) => new SparkJob(job.cluster!, id, { main: JAR, rbac });

beforeEach(() => jest.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => jest.restoreAllMocks());

test.each<[string, () => ClusterWorkload, string]>([
  ['a job', () => newJob(), 'team-spark'],
  ['a job that names its account', () => newJob({ driver: { serviceAccount: 'etl' } }), 'etl'],
  ['a Flink session', () => newSession(), 'team-flink'],
  ['a Kyuubi server', () => newServer(), 'team-kyuubi'],
  ['a Kyuubi server that holds its drivers', () => newServer(CLIENT), 'team-kyuubi'],
  ["a Kyuubi server's engines", () => newServer().engines, 'team-spark'],
  ['an MR3 pool', () => newPool(), 'team-mr3'],
  ['an MR3 driver', () => newDriver(), 'pool-driver'],
])('a grant to %s goes to its ServiceAccount, and changes nothing else', (_, declare, name) => {
  const [plain, workload] = [declare(), declare()];
  const binding = secretBeside(workload).permissions.grantRead(workload);
  expect(subjectsOf(binding)).toEqual(account(name));
  expect(synth(workload).filter(({ metadata }) => metadata.labels)).toEqual(synth(plain));
  expect(findingsOf(workload)).toEqual(findingsOf(plain));
});

test.each<[string, (job: SparkJob) => unknown]>([
  ['a default', (job) => job.with(new SparkDefaults({ driver: { serviceAccount: 'late' } }))],
  ['a patch', (job) => job.addJsonPatch(JsonPatch.replace('/spec/template/spec/serviceAccountName', 'late'))],
])('a grant follows %s that changes the account afterwards', (_, change) => {
  const job = newJob();
  const binding = secretBeside(job).permissions.grantReadWrite(job);
  synth(job);
  change(job);
  expect(subjectsOf(binding)).toEqual(account('late'));
});

test("a binding in another namespace names the workload's", () => {
  const job = newJob();
  const role = new kplus.Role(job.cluster!, 'Reader', { metadata: { namespace: 'other' } });
  expect(subjectsOf(role.bind(job))).toEqual(account('team-spark'));
});

describe('a ServiceAccount that other jobs share', () => {
  test('draws a warning that names the grant, the others and the fix', () => {
    const job = newJob();
    secretBeside(job).permissions.grantRead(job);
    for (const id of ['Second', 'Third']) sibling(job, id);
    expectFinding(job, 'shared-grant', 'from chart/Team/Login goes', '"team-spark"', 'Second and 1 more', 'RbacBundle');
    expect(findingsOf(job)).toMatchObject([{ path: 'chart/Team/Job', severity: 'warning' }]);
  });

  test('draws it for a ClusterRoleBinding too, and for a bundle that two jobs are given', () => {
    const cluster = newCluster();
    const job = newJob({ rbac: new RbacBundle(cluster, 'Pair') }, cluster);
    sibling(job, 'Second', job.rbac);
    const role = kplus.ClusterRole.fromClusterRoleName(cluster, 'View', 'view');
    new kplus.ClusterRoleBinding(cluster, 'Viewers', { role }).addSubjects(job);
    expectFinding(job, 'shared-grant', 'chart/Team/Viewers', '"pair"');
  });

  test('draws nothing once the job has a bundle of its own', () => {
    const cluster = newCluster();
    const job = newJob({ rbac: new RbacBundle(cluster, 'Own') }, cluster);
    sibling(job, 'Second');
    expect(subjectsOf(secretBeside(job).permissions.grantRead(job))).toEqual(account('own'));
    expect(findingsOf(job)).toEqual([]);
  });

  test('draws nothing where all of them are granted', () => {
    const job = newJob();
    secretBeside(job).permissions.grantRead(job, sibling(job, 'Second'));
    expect(findingsOf(job)).toEqual([]);
  });
});

test('a grant to a pod without a token draws a warning', () => {
  const server = new SparkHistoryServer(newCluster(), 'History', { logClaim: 'logs' });
  secretBeside(server).permissions.grantRead(server);
  expectFinding(server, 'ignored-setting', 'chart/Team/Login', 'no token', 'automountServiceAccountToken');
});

test('a ClusterRoleBinding needs the namespace of its workload', () => {
  const chart = newChart();
  new kplus.ClusterRole(chart, 'Viewer').bind(new SparkJob(chart, 'Job', { image: IMAGE, main: JAR }));
  expectFinding(chart, 'invalid-prop', 'chart/Viewer', 'Set namespace');
});
