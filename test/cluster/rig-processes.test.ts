/** @needs control-plane spark-4.1 flink-2 */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { streaming } from './engines/flink-scenarios';
import { buildNumbers, committed, podsOf, upTo } from './engines/flink-support';
import { getJson, images, kubectl } from './rig';
import { gated } from './spark-job/scenarios';
import { deploy, newSite, objectOf } from './support/deploy';
import { gateOf } from './support/gate';
import { callsOf, jobEnds, logsOf, pods, until } from './support/observe';
import { readTotals, writeOrders } from './support/orders';
import { runPodsAsProcesses, type PodProcesses } from './support/processes';

let processes: PodProcesses | undefined;
afterEach(() => processes?.stop());

test('a Spark job runs with an executor that its driver made, under restricted', async () => {
  const site = await newSite('spark');
  const { namespace, data } = site;
  const [expected, gate] = [writeOrders(data), gateOf(site, 'rollup')];
  const running = (processes = await runPodsAsProcesses(namespace));
  const chart = await deploy(require.resolve('./spark-job/scenarios'), gated, { ...site, jobs: { rollup: 1 } });

  const executor = await until(
    namespace,
    'the executor to run a task',
    async () => {
      const [pod] = await pods(namespace, 'openflow/role=worker');
      return pod?.status.phase === 'Running' && running.logOf(pod).includes('Running task') && pod;
    },
    90_000,
  );
  expect(running.commandLines(executor).join()).toContain(`--hostname ${running.addressOf(executor)}`);
  gate.open();
  await jobEnds(namespace, objectOf(chart, 'Job').metadata.name);

  expect(await readTotals(join(data, 'rollup-totals'))).toEqual(expected);
  const { metadata } = await getJson(['namespace', namespace]);
  expect(metadata.labels['pod-security.kubernetes.io/enforce']).toBe('restricted');
  const [driver] = await pods(namespace, 'openflow/role=leader');
  expect(await callsOf(namespace, driver.spec.serviceAccountName)).toMatchObject({
    denied: [],
    made: expect.arrayContaining(['create pods']),
  });
  expect(await logsOf(driver)).toBe(running.logOf(driver));
  const { stdout } = await kubectl(['logs', '-n', namespace, driver.metadata.name, '--tail=1', '--timestamps']);
  expect(stdout).toMatch(/^\d{4}-\S+Z .*\n$/);
  await until(namespace, 'the executor to go', async () => (await pods(namespace)).length === 1);
  expect(running.commandLines()).toEqual([]);
});

test('a Flink application with high availability resumes after its JobManager is killed', async () => {
  const site = await newSite('flink');
  const { namespace, data } = site;
  const directory = join(data, 'numbers');
  await buildNumbers('2', data);
  const running = (processes = await runPodsAsProcesses(namespace));
  await deploy(require.resolve('./engines/flink-scenarios'), streaming, {
    ...site,
    flinkImage: images.flink2,
    // With these, the first start marks its stored job as its own.
    defaultsAsOf: '2026-12' as const,
    args: ['/data/numbers', '30000', 'a'],
  });

  await until(namespace, 'a checkpoint', () => committed(directory).numbers.length > 0);
  const [jobManager] = await podsOf(namespace, 'numbers', 'jobmanager');
  const [taskManager] = await podsOf(namespace, 'numbers', 'taskmanager');
  // Only the template names this account.
  expect(taskManager.spec.serviceAccountName).toBe('analytics-flink-worker');

  expect(running.logOf(taskManager)).toMatch(/^openflow-limit \S+ reached=\d+/m);

  running.kill(jobManager);
  await until(namespace, 'the restart', async () => {
    const [pod] = await podsOf(namespace, 'numbers', 'jobmanager');
    const [{ restartCount, ready, lastState }] = pod.status.containerStatuses;
    return restartCount === 1 && ready && lastState.terminated.exitCode === 137;
  });
  writeFileSync(join(directory, 'hurry'), '');
  await until(
    namespace,
    'the job to finish',
    async () => {
      const response = await fetch(`http://${running.addressOf(jobManager)}:8081/jobs/overview`);
      return (await response.text()).includes('"state":"FINISHED"');
    },
    70_000,
  );
  expect(running.logOf(jobManager)).toMatch(/Restoring job \w+ from Checkpoint/);
  expect(committed(directory).numbers).toEqual(upTo(30000));
});
