/**
 * @needs node spark-4.1
 */
import { join } from 'node:path';
import { getJson, kubectl } from '../rig';
import { deploy, newSite } from '../support/deploy';
import { gateOf } from '../support/gate';
import { callsOf, jobEnds, killJvm, logsOf, pods, runningPods, until } from '../support/observe';
import { readTotals, writeOrders } from '../support/orders';
import { scheduled } from './scenarios';

const SCENARIOS = require.resolve('./scenarios');

test("a schedule runs twice, and a deploy during a run breaks neither that run's later executors nor its retry", async () => {
  const site = await newSite('schedule');
  const { namespace, data } = site;
  const expected = writeOrders(data);
  const gate = gateOf(site, 'nightly');
  const jobs = async () => (await getJson(['jobs', '-n', namespace])).items.map((job: any) => job.metadata.name).sort();
  await deploy(SCENARIOS, scheduled, { ...site, version: 'old' });
  const [firstExecutor] = await gate.reached(1);

  await deploy(SCENARIOS, scheduled, { ...site, version: 'new' });
  await killJvm(firstExecutor);
  const laterExecutor = await until(namespace, 'a later executor', async () =>
    (await gate.reached(1)).find((pod) => pod.metadata.uid !== firstExecutor.metadata.uid),
  );
  expect(await logsOf(laterExecutor)).toContain('[old] ');
  const [first, ...overlapping] = await jobs();
  expect(overlapping).toEqual([]);
  await killJvm((await runningPods(namespace, 'openflow/role=leader'))[0]);
  gate.open();

  expect((await jobEnds(namespace, first)).status).toMatchObject({ failed: 1, succeeded: 1 });
  expect(await readTotals(join(data, 'totals-old'))).toEqual(expected);

  const second = await until(namespace, 'the next run', async () => (await jobs())[1]);
  await kubectl(['patch', 'cronjob', '-n', namespace, 'nightly', '-p', '{"spec":{"suspend":true}}']);
  await jobEnds(namespace, second);
  expect(await readTotals(join(data, 'totals-new'))).toEqual(expected);
  expect(await logsOf((await pods(namespace, `job-name=${second}`))[0])).toContain('[new] ');
  expect((await callsOf(namespace, 'analytics-spark')).denied).toEqual([]);
});
