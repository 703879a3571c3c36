/** @needs node spark-4.1 airflow */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchedName } from '../../../lib/core/model/launch-contract';
import { apply, getJson, sharedVolume, waitFor } from '../rig';
import { deploy, newSite, type Site } from '../support/deploy';
import { callsOf, jobEnds, pods, runningPods } from '../support/observe';
import { orders, probes } from './airflow-scenarios';
import { ACCOUNT, Airflow } from './airflow-server';

const SCENARIOS = join(__dirname, 'airflow-scenarios.ts');
const airflow = new Airflow();
let site: Site;

const driversOf = (job: string) => pods(site.namespace, `batch.kubernetes.io/job-name=${job}`);
const ledgerOf = (day: string) =>
  readFileSync(join(site.data, `${day}.ledger`), 'utf8')
    .trim()
    .split('\n');
const open = (day: string) => writeFileSync(join(site.data, `${day}.open`), '');
const count = (text: string, part: string) => text.split(part).length - 1;

beforeAll(async () => {
  site = await newSite('airflow');
  await Promise.all([airflow.start(), deploy(SCENARIOS, probes, site)]);
});
afterAll(() => airflow.stop());

test("the example's DAG runs its three jobs for a date, in order, with each driver's log as it runs", async () => {
  const namespace = 'orders';
  await apply({ apiVersion: 'v1', kind: 'Namespace', metadata: { name: namespace } });
  const { claimName, hostPath } = await sharedVolume(namespace);
  await deploy(SCENARIOS, orders, { namespace, claim: claimName, data: hostPath });
  const day = '2026-01-31';
  const task = await airflow.trigger('daily_orders', `${day}T00:00:00Z`, { top: 2 });

  const jobs = [];
  for (const [id, values] of Object.entries({ extract: { day }, totals: { day }, report: { day, top: '2' } })) {
    const name = launchedName(id, values);
    await task(id).says('Running Spark version');
    expect(await runningPods(namespace, `batch.kubernetes.io/job-name=${name}`)).toHaveLength(1);
    expect(await task(id).ends()).toEqual({ state: 'success', tries: 1 });
    jobs.push(await getJson(['job', '-n', namespace, name]));
  }

  const times = jobs.flatMap(({ metadata, status }) => [metadata.creationTimestamp, status.completionTime]);
  expect(times).toEqual(times.toSorted());
  expect(task('extract').log()).toContain(`Extracted 3100 orders of ${day}`);
  expect(task('totals').log()).toContain(`Wrote the totals to /data/totals/${day}`);
  const cents = [0, 0, 0, 0, 0];
  for (let id = 0; id < 3100; id++) cents[id % 5]! += id % 997;
  const places = cents.toSorted((a, b) => b - a).slice(0, 2);
  expect(
    task('report')
      .log()
      .match(/^Place .*/gm),
  ).toEqual(places.map((sum, index) => `Place ${index + 1}: region-${cents.indexOf(sum)} with ${sum} cents`));
});

test('a task that dies or is cleared attaches to its live run, and once that has ended it replaces it', async () => {
  const day = '2026-02-01';
  const name = launchedName('ledgered', { day, outcome: 'wait' });
  const task = await airflow.probe(site.namespace, 'ledgered', { day });
  await task.says(`start of ${day}`);
  const [driver] = await driversOf(name);
  const started = `start of ${day} in ${driver.metadata.name}`;

  process.kill((await task.read()).pid, 'SIGKILL');
  await task.says(started, 2);
  expect(task.log(2)).toContain(`Attaching to the run ${name}`);

  await task.clear();
  await task.says(started, 3);
  expect(task.log(2)).toContain('its run goes on in the cluster');
  open(day);
  expect(await task.ends()).toEqual({ state: 'success', tries: 3 });
  expect([count(task.log(3), started), count(task.log(3), `end of ${day}`)]).toEqual([1, 1]);
  expect(ledgerOf(day)).toEqual(['start', 'end']);

  await task.clear();
  await task.says(`Replacing the run ${name}, which has ended as Complete`, 4);
  expect(await task.ends()).toEqual({ state: 'success', tries: 4 });
  expect(ledgerOf(day)).toEqual(['start', 'end', 'start', 'end']);
});

test("a failing job fails its task with the reason, and each try has the logs of the Job's retries", async () => {
  const day = '2026-02-02';
  const name = launchedName('ledgered', { day, outcome: 'fail' });
  const task = await airflow.probe(site.namespace, 'ledgered', { day, outcome: 'fail' });
  expect(await task.ends()).toEqual({ state: 'failed', tries: 2 });

  const logs = [task.log(1), task.log(2)];
  for (const log of logs)
    expect(log).toMatch(new RegExp(`The run ${name} failed: .*BackoffLimitExceeded.*exit code 7`));
  const drivers = logs.map((log) => log.match(/(?<=^end of \S+ in ).*/gm) ?? []);
  expect(drivers.map((each) => each.length)).toEqual([2, 2]);
  expect(new Set(drivers.flat()).size).toBe(4);
  // No driver started before the last one had ended.
  expect(ledgerOf(day)).toEqual(Array(4).fill(['start', 'end']).flat());
});

test('a task that is marked as failed leaves its run to finish', async () => {
  const day = '2026-02-03';
  const task = await airflow.probe(site.namespace, 'ledgered', { day });
  await task.says(`start of ${day}`);
  await task.markFailed();
  await waitFor('the task to be stopped', () => task.log().includes('its run goes on in the cluster'));
  open(day);
  await jobEnds(site.namespace, launchedName('ledgered', { day, outcome: 'wait' }));
  expect(ledgerOf(day)).toEqual(['start', 'end']);
});

test("all of that ran under the launcher's ServiceAccount, and no call was denied", async () => {
  const { denied, made } = await callsOf(ACCOUNT.namespace, ACCOUNT.name);
  expect(denied).toEqual([]);
  expect(made).toEqual([
    'create jobs',
    'delete jobs',
    'get cronjobs',
    'get jobs',
    'get pods/log',
    'list events',
    'list jobs',
    'list pods',
  ]);
});
