import { Size } from 'cdk8s';
import { Mount, RbacBundle, type SparkJobProps } from 'cdk8s-openflow';
import { all, driverOf, executorOf, expectFinding, newChart, newCluster, newJob, only } from '../support/sample';

const BASE = ['create', 'delete', 'deletecollection', 'get', 'list', 'watch'].map((verb) => `pods ${verb}`);
const grants = (job: any) =>
  only(job, 'Role').rules.flatMap((rule: any) => rule.verbs.map((verb: string) => `${rule.resources[0]} ${verb}`));
const claim = { data: Mount.onDemandClaim('/data', { storageClass: 'fast', size: Size.gibibytes(1) }) };

test.each<[Partial<SparkJobProps>, string[]]>([
  [{}, []],
  [{ executors: { dynamicAllocation: { max: 9 } } }, []],
  [{ driver: { volumes: claim } }, []],
  [{ executors: { keepEnded: true } }, ['pods patch']],
  [
    { conf: { 'spark.kubernetes.executor.disableConfigMap': false } },
    ['configmaps create', 'configmaps deletecollection'],
  ],
  [
    { executors: { volumes: claim } },
    ['create', 'deletecollection', 'list'].map((verb) => `persistentvolumeclaims ${verb}`),
  ],
  [{ executors: { volumes: claim, claims: { ownedByDriver: false } } }, ['persistentvolumeclaims create']],
])('the Role follows what the driver calls (%#)', (props, more) => {
  expect(grants(newJob(props)).sort()).toEqual([...BASE, ...more].sort());
});

test('executors have an account of their own and no token', () => {
  const job = newJob();
  expect(executorOf(job).spec).toMatchObject({
    serviceAccountName: 'team-spark-worker',
    automountServiceAccountToken: false,
  });
  expect(only(job, 'RoleBinding').subjects).toEqual([
    { kind: 'ServiceAccount', name: 'team-spark', namespace: 'team' },
  ]);
});

test('a driver without executors gets no Role', () => {
  expect(all(newJob({ conf: { 'spark.master': 'local[2]' } }), 'Role')).toEqual([]);
});

test('an existing account is granted the rights, and none is created', () => {
  const job = newJob({ driver: { serviceAccount: 'ledger' } });
  expect(all(job, 'ServiceAccount')).toEqual([]);
  expect(only(job, 'RoleBinding').subjects[0].name).toBe('ledger');
  expect(grants(job)).toEqual(BASE);
  expect(executorOf(job).spec).toMatchObject({ serviceAccountName: 'ledger', automountServiceAccountToken: false });
});

test('the default account draws a warning', () =>
  expectFinding(newJob({ driver: { serviceAccount: 'default' } }), 'default-account'));

test('a cluster can use accounts and rights that someone else manages', () => {
  const job = newJob({}, newCluster({ rbac: { leaderAccount: 'a', workerAccount: { name: 'b' }, createRole: false } }));
  expect(['ServiceAccount', 'Role', 'RoleBinding'].flatMap((kind) => all(job, kind))).toEqual([]);
  expect([driverOf(job), executorOf(job)].map(({ spec }) => spec.serviceAccountName)).toEqual(['a', 'b']);
});

test('both new accounts carry the cloud identity', () => {
  const accountAnnotations = { 'eks.amazonaws.com/role-arn': 'arn:aws:iam::1:role/etl' };
  const accounts = all(newJob({}, newCluster({ rbac: { accountAnnotations } })), 'ServiceAccount');
  expect(accounts.map(({ metadata }) => metadata.annotations)).toEqual([accountAnnotations, accountAnnotations]);
});

test("the application's own calls can be granted, and that reruns nothing", () => {
  const job = newJob();
  const before = job.objectName;
  job.rbac.grant({ resource: 'configmaps', verbs: ['get'] });
  expect(grants(job)).toEqual(['configmaps get', ...BASE]);
  expect(job.objectName).toBe(before);
});

test('a bundle from another namespace is refused', () => {
  const chart = newChart();
  const rbac = new RbacBundle(chart, 'Far', { namespace: 'far' });
  expectFinding(newJob({ rbac }, newCluster({}, chart)), 'conflicting-settings', '"far"');
});
