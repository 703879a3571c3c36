/**
 * @needs control-plane
 */
import { App, Chart } from 'cdk8s';
import { Checks, Main, OpenflowCluster, RbacBundle, SparkJob } from 'cdk8s-openflow';
import * as kplus from 'cdk8s-plus-28';
import { apply, getJson, kubectl } from './rig';
import { until } from './support/observe';

const [team, vault] = ['team', 'vault'].map((name) => `${name}-${Date.now().toString(36)}`) as [string, string];
const accounts: Record<string, string> = {};

beforeAll(async () => {
  const chart = new Chart(new App(), 'plus');
  const cluster = new OpenflowCluster(chart, 'Team', { namespace: team, image: 'apache/spark:4.1.2' });
  const main = Main.python('local:///opt/job.py');
  const own = new SparkJob(cluster, 'Own', { main, rbac: new RbacBundle(cluster, 'Exporter') });
  const [shared] = ['Shared', 'Bystander'].map((id) => new SparkJob(cluster, id, { main })) as [SparkJob];
  const secret = (name: string, namespace: string) => new kplus.Secret(chart, name, { metadata: { name, namespace } });
  secret('login', team).permissions.grantRead(own);
  secret('state', vault).permissions.grantReadWrite(own);
  secret('common', team).permissions.grantRead(shared);
  Checks.of(shared).acknowledge({ id: 'shared-grant', reason: 'The suite shows whom it reaches.' });

  await apply([team, vault].map((name) => ({ apiVersion: 'v1', kind: 'Namespace', metadata: { name } })));
  const objects = chart.toJson();
  await apply(objects);
  for (const job of ['own', 'shared', 'bystander']) {
    const pods = ['pods', '-n', team, '-l', `openflow/workload=${job}`];
    const driver = await until(team, `the driver of ${job}`, async () => (await getJson(pods)).items[0], 60_000);
    accounts[`${job} driver`] = driver.spec.serviceAccountName;
  }
  const files = objects.find(({ kind, metadata }) => kind === 'ConfigMap' && metadata.name.startsWith('own-'));
  accounts['own executor'] = JSON.parse(files.data['executor-pod.json']).spec.serviceAccountName;
});
afterAll(() => kubectl(['delete', 'namespace', team, vault, '--wait=false']));

test.each([
  ['own driver', 'get', 'login', 'yes'],
  ['own driver', 'update', 'login', 'no'],
  ['own driver', 'update', 'state', 'yes'],
  ['own driver', 'get', 'common', 'no'],
  ['own executor', 'get', 'login', 'no'],
  ['shared driver', 'get', 'login', 'no'],
  ['shared driver', 'get', 'common', 'yes'],
  ['bystander driver', 'get', 'common', 'yes'],
])('may the ServiceAccount of the %s %s the Secret %s: %s', async (pod, verb, secret, answer) => {
  const where = ['-n', secret === 'state' ? vault : team, '--as', `system:serviceaccount:${team}:${accounts[pod]}`];
  const { stdout } = await kubectl(['auth', 'can-i', verb, `secrets/${secret}`, ...where], { allowFailure: true });
  expect([accounts[pod], stdout.trim()]).toEqual([expect.any(String), answer]);
});
