/**
 * @needs node spark-4.1 kueue
 */
import { join } from 'node:path';
import { getJson, startKueue, type RunningKueue } from '../rig';
import { deploy, newSite, type Site } from '../support/deploy';
import { gateOf } from '../support/gate';
import { jobEnds, pods, until } from '../support/observe';
import { readTotals, writeOrders } from '../support/orders';
import { launchByHand } from './by-hand';
import { oneAtATime, START_SECONDS } from './kueue-scenarios';

let kueue: RunningKueue | undefined;
let site: Site;

beforeAll(async () => {
  kueue = await startKueue();
  site = await newSite('queued');
  await deploy(require.resolve('./kueue-scenarios'), oneAtATime, site);
});
afterAll(() => kueue?.stop());

const jobOf = (name: string) => getJson(['job', '-n', site.namespace, name]);
/** The CPU that a queue has given out, and how many wait for it. */
async function usage(queue: string) {
  const { status } = await getJson(['clusterqueue', `${site.namespace}-${queue}`]);
  return [status.flavorsUsage[0].resources[0].total, status.pendingWorkloads];
}
const queuesAreFree = () =>
  until(site.namespace, 'the queues to be free', async () =>
    [await usage('drivers'), await usage('executors')].flat().every((amount) => Number(amount) === 0),
  );

test('with quota for one run, the second waits beyond its startTimeout, and then runs', async () => {
  const { namespace, data } = site;
  const expected = writeOrders(data);
  const days = ['2026-01-30', '2026-01-31'] as const;
  const [firstGate, secondGate] = days.map((day) => gateOf(site, day));
  const first = await launchByHand(namespace, 'rollup', { day: days[0] });
  await until(namespace, 'the first run to be admitted', async () => (await jobOf(first)).status.startTime);
  const second = await launchByHand(namespace, 'rollup', { day: days[1] });

  const { creationTimestamp } = (await jobOf(second)).metadata;
  const overdue = Date.parse(creationTimestamp) + (START_SECONDS + 10) * 1000;
  await until(namespace, 'startTimeout to pass', () => Date.now() > overdue);
  await until(namespace, "the first run's executor", async () => (await usage('executors'))[0] === '100m');

  const waiting = await jobOf(second);
  expect(waiting.metadata.labels['kueue.x-k8s.io/queue-name']).toBe('drivers');
  expect(waiting.spec).toMatchObject({ suspend: true, activeDeadlineSeconds: START_SECONDS });
  expect(waiting.status.conditions.map(({ type }: any) => type)).toEqual(['Suspended']);
  expect(await pods(namespace, `batch.kubernetes.io/job-name=${second}`)).toEqual([]);
  expect(await usage('drivers')).toEqual(['100m', 1]);

  for (const gate of [firstGate!, secondGate!]) gate.open();
  const [earlier, later] = [await jobEnds(namespace, first), await jobEnds(namespace, second)];
  expect(Date.parse(later.status.startTime)).toBeGreaterThanOrEqual(Date.parse(earlier.status.completionTime));
  for (const { spec, status } of [earlier, later]) {
    // Kueue neither refused the driver's change to its Job, nor evicted the Job for it.
    expect([spec.activeDeadlineSeconds, status.failed]).toEqual([undefined, undefined]);
  }
  for (const day of days) expect(await readTotals(join(data, `${day}-totals`))).toEqual(expected);
  await queuesAreFree();
});

test('an admitted run that cannot start fails at its startTimeout, and gives its quota to the next', async () => {
  const names = [];
  for (const day of ['2026-02-01', '2026-02-02']) names.push(await launchByHand(site.namespace, 'stuck', { day }));

  for (const name of names) {
    const { status } = await jobEnds(site.namespace, name, 'Failed');
    expect(status.conditions).toContainEqual(expect.objectContaining({ type: 'Failed', reason: 'DeadlineExceeded' }));
  }
  await queuesAreFree();
});
