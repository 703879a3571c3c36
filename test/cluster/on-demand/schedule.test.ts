/**
 * @needs node spark-4.1
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { apply, getJson, kubectl } from '../rig';
import { deploy, newSite } from '../support/deploy';
import { callsOf, jobEnds, logsOf, runningPods, until } from '../support/observe';
import { launchByHand } from './by-hand';
import { dated, shared, START_SECONDS, stuck } from './scenarios';

const SCENARIOS = require.resolve('./scenarios');
const jobsIn = async (namespace: string): Promise<any[]> => (await getJson(['jobs', '-n', namespace])).items;
const suspend = (namespace: string, name: string, suspend = true) =>
  kubectl(['patch', 'cronjob', '-n', namespace, name, '-p', JSON.stringify({ spec: { suspend } })]);

test.concurrent("a CronJob's run writes its scheduled time, and so does its retry in a later minute", async () => {
  const site = await newSite('dated');
  const { namespace, data } = site;
  await deploy(SCENARIOS, dated, site);
  const { metadata } = await until(namespace, 'a run', async () => (await jobsIn(namespace))[0]);
  await suspend(namespace, 'dated');
  expect((await jobEnds(namespace, metadata.name)).status).toMatchObject({ failed: 1, succeeded: 1 });

  // The controller writes this in the schedule's zone, so its digits are the wall clock there.
  const due: string = metadata.annotations['batch.kubernetes.io/cronjob-scheduled-timestamp'];
  expect(due).toMatch(/\+05:45$/);
  const minute = due.slice(0, 16);
  const yesterday = new Date(Date.parse(due.slice(0, 10)) - 86_400_000).toISOString().slice(0, 10);
  const attempts = readFileSync(join(data, `${metadata.name}.jsonl`), 'utf8')
    .trim()
    .split('\n');
  const expected = [yesterday, `at ${minute}`, minute, minute, minute];
  expect(attempts.map((line) => JSON.parse(line))).toEqual([expected, expected]);
});

test.concurrent('startTimeout ends a run that cannot start, and does not limit the next one', async () => {
  const site = await newSite('stuck');
  const { namespace } = site;
  await apply({ apiVersion: 'v1', kind: 'Secret', metadata: { namespace, name: 'db' }, stringData: { password: 'x' } });
  await deploy(SCENARIOS, stuck, { ...site, secret: 'dbb' });
  const first = (await until(namespace, 'a run', async () => (await jobsIn(namespace))[0])).metadata.name;
  await deploy(SCENARIOS, stuck, { ...site, secret: 'db' });
  const { status } = await jobEnds(namespace, first, 'Failed');
  expect(status.conditions.at(-1).reason).toBe('DeadlineExceeded');

  const next = await until(namespace, 'a run with the right Secret', async () =>
    (await jobsIn(namespace)).find(({ spec }) => !JSON.stringify(spec).includes('"dbb"')),
  );
  await suspend(namespace, 'pick');
  const ended = await jobEnds(namespace, next.metadata.name);
  expect(ended.spec.activeDeadlineSeconds).toBeUndefined();
  expect(Date.parse(ended.status.completionTime) - Date.parse(ended.status.startTime)).toBeGreaterThan(
    START_SECONDS * 1000,
  );
  expect((await callsOf(namespace, 'analytics-spark')).denied).toEqual([]);
});

test.concurrent('a scheduled run waits for a launched one with the same values', async () => {
  const site = await newSite('shared');
  const { namespace, data } = site;
  await deploy(SCENARIOS, shared, site);
  const launched = await launchByHand(namespace, 'shared', {});
  await suspend(namespace, 'shared', false);
  const due = await until(namespace, 'a run', async () =>
    (await jobsIn(namespace)).find(({ metadata }) => metadata.ownerReferences),
  );
  await suspend(namespace, 'shared');
  await until(namespace, 'its driver to wait', async () => {
    const [driver] = await runningPods(namespace, `job-name=${due.metadata.name}`);
    return driver && (await logsOf(driver)).includes(`Waiting for ${launched}`);
  });
  writeFileSync(join(data, 'open'), '');

  await jobEnds(namespace, due.metadata.name);
  expect(readFileSync(join(data, 'turns'), 'utf8')).toBe('start\nend\nstart\nend\n');
  expect((await callsOf(namespace, 'analytics-spark')).denied).toEqual([]);
});
