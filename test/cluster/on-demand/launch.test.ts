/**
 * @needs node spark-4.1
 */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cliIn } from '../cli/support';
import { getJson, kubectl } from '../rig';
import { kubeconfigOf } from '../support/account';
import { deploy, newSite } from '../support/deploy';
import { gateOf } from '../support/gate';
import { callsOf, inPod, jobEnds, killJvm, pods, runningPods, until } from '../support/observe';
import { readTotals, writeOrders } from '../support/orders';
import { launchByHand } from './by-hand';
import { daily, versioned } from './scenarios';

const SCENARIOS = require.resolve('./scenarios');

/** What jobs/day_total.py should write, by plain arithmetic. */
function totalOf(directory: string, day: string) {
  const rows = readFileSync(join(directory, 'orders.csv'), 'utf8').trim().split('\n').slice(1);
  const ofDay = rows.filter((row) => parseInt(row) % 31 === Number(day.slice(-2)));
  const cents = ofDay.reduce((sum, row) => sum + Number(row.split(',').at(-1)), 0);
  return [{ region: day, orders: ofDay.length, cents }];
}

test('one template runs for three dates at once, one of them launched with kubectl and jq', async () => {
  const site = await newSite('launch', { 'pod-security.kubernetes.io/enforce': 'restricted' });
  const { namespace, data } = site;
  const days = ['2026-01-01', '2026-01-02', '2026-01-03'] as const;
  writeOrders(data);
  const gate = gateOf(site, 'rollup');
  await deploy(SCENARIOS, daily, site);
  const jobs = async (): Promise<string[]> =>
    (await getJson(['jobs', '-n', namespace])).items.map(({ metadata }: any) => metadata.name);
  const { openflow } = cliIn(namespace);
  const launcher = await kubeconfigOf(namespace, 'launcher');
  expect(await jobs()).toEqual([]);

  await launchByHand(namespace, 'rollup', { day: days[0] }, launcher);
  for (const day of days) expect(await openflow(`run rollup --param day=${day}`)).toMatchObject({ status: 0 });
  await expect(launchByHand(namespace, 'rollup', { day: days[1] }, launcher)).rejects.toThrow('AlreadyExists');
  expect(await jobs()).toHaveLength(3);
  await until(namespace, 'all three to run', () => days.every((day) => existsSync(join(data, 'rollup-gate', day))));
  gate.open();

  for (const name of await jobs()) await jobEnds(namespace, name);
  for (const day of days) expect(await readTotals(join(data, `totals-${day}`))).toEqual(totalOf(data, day));
  expect(await callsOf(namespace, 'launcher')).toMatchObject({ denied: [], made: ['create jobs', 'get cronjobs'] });
  expect((await callsOf(namespace, 'analytics-spark')).denied).toEqual([]);

  // The same deletion as that of a Job whose time is up.
  await kubectl(['delete', 'jobs', '-n', namespace, '--all', '--cascade=foreground']);
  const left = async () => {
    const { items } = await getJson(['pods,services,configmaps,secrets', '-n', namespace]);
    return items.filter(({ metadata }: any) => metadata.name !== 'kube-root-ca.crt');
  };
  await until(namespace, 'the runs to leave nothing behind', async () => (await left()).length === 0, 60_000);
});

test("a deploy during a launched run breaks neither that run's later executors nor its retry", async () => {
  const site = await newSite('redeploy');
  const { namespace, data } = site;
  const expected = writeOrders(data);
  const gate = gateOf(site, 'rollup');
  await deploy(SCENARIOS, versioned, { ...site, version: 'old' });
  const name = await launchByHand(namespace, 'rollup', { day: '2026-01-31' });
  const [firstExecutor] = await gate.reached(1);

  await deploy(SCENARIOS, versioned, { ...site, version: 'new' });
  await expect(launchByHand(namespace, 'rollup', { day: '2026-01-31' })).rejects.toThrow('AlreadyExists');
  await killJvm(firstExecutor);
  const laterExecutor = await until(namespace, 'a later executor', async () =>
    (await gate.reached(1)).find((pod) => pod.metadata.uid !== firstExecutor.metadata.uid),
  );
  expect(await inPod(laterExecutor, 'echo $VERSION $DAY')).toBe('old 2026-01-31\n');
  await killJvm((await runningPods(namespace, 'openflow/role=leader'))[0]);
  gate.open();

  expect((await jobEnds(namespace, name)).status).toMatchObject({ failed: 1, succeeded: 1 });
  expect(await readTotals(join(data, 'totals-old-2026-01-31'))).toEqual(expected);
  expect(await pods(namespace, 'openflow/role=leader')).toHaveLength(2);
});
