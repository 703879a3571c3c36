/**
 * @needs node spark-4.1 spark-3.5
 */
import { join } from 'node:path';
import { auditEvents, images } from '../rig';
import { deploy, newSite, objectOf } from '../support/deploy';
import { gateOf } from '../support/gate';
import { callsOf, grantsOf, inPod, jobEnds, killJvm, logsOf, pods, runningPods, until } from '../support/observe';
import { readTotals, writeOrders } from '../support/orders';
import { gated, script } from './scenarios';

const SCENARIOS = require.resolve('./scenarios');

test.each([
  ['4.1', images.spark41],
  ['3.5', images.spark35],
])(
  'on Spark %s a killed executor changes no result, and the driver uses every right it has and no other',
  async (_, image) => {
    const site = await newSite('executor-loss');
    const { namespace, data } = site;
    const expected = writeOrders(data);
    const gate = gateOf(site, 'rollup');
    const chart = await deploy(SCENARIOS, gated, { ...site, image, jobs: { rollup: 2 } });

    const [victim, survivor] = await gate.reached(2);
    const probe = 'test -e /var/run/secrets/kubernetes.io && echo token; touch /opt/x 2>&1; id -u';
    expect(await inPod(survivor, probe)).toMatch(/^touch: .*Read-only file system\n185\n$/);
    expect(survivor.spec.volumes.filter((volume: any) => volume.projected)).toEqual([]);
    await killJvm(victim);
    await until(namespace, 'the driver to remove the dead executor', async () =>
      (await pods(namespace)).every((pod) => pod.metadata.uid !== victim.metadata.uid),
    );
    gate.open();
    const job = await jobEnds(namespace, objectOf(chart, 'Job').metadata.name);

    expect(job.status.failed).toBeUndefined();
    expect(await readTotals(join(data, 'rollup-totals'))).toEqual(expected);
    const calls = await callsOf(namespace, 'rollup-rbac');
    expect(calls.denied).toEqual([]);
    expect(calls.made).toEqual(grantsOf(objectOf(chart, 'Role')));
    expect(await auditEvents(`system:serviceaccount:${namespace}:rollup-rbac-worker`)).toEqual([]);
  },
);

test('the retry of a killed driver gives the right result, and touches no pod of another run or attempt', async () => {
  const site = await newSite('driver-loss');
  const { namespace, data } = site;
  const expected = writeOrders(data);
  const [gate, otherGate] = [gateOf(site, 'victim'), gateOf(site, 'other')];
  const chart = await deploy(SCENARIOS, gated, { ...site, jobs: { victim: 1, other: 1 } });
  const [[firstExecutor], [otherExecutor]] = [await gate.reached(1), await otherGate.reached(1)];
  const [firstDriver] = await runningPods(namespace, 'openflow/workload=victim,openflow/role=leader');

  const callsBefore = (await callsOf(namespace, 'victim-rbac')).events.length;
  await killJvm(firstDriver);
  gate.open();
  const job = await jobEnds(namespace, objectOf(chart, 'Job', 'victim').metadata.name);

  expect(job.status).toMatchObject({ failed: 1, succeeded: 1 });
  expect(await readTotals(join(data, 'victim-totals'))).toEqual(expected);
  const left = await pods(namespace);
  const retry = left.find(
    (pod) => pod.metadata.labels['openflow/role'] === 'leader' && pod.status.phase === 'Succeeded',
  );
  const { events, denied } = await callsOf(namespace, 'victim-rbac');
  const named = events.slice(callsBefore).flatMap((event) => event.name ?? []);
  expect(denied).toEqual([]);
  expect(named).toContain(`${retry.metadata.name}-exec-1`);
  expect(named.filter((name) => !name.startsWith(retry.metadata.name))).toEqual([]);
  // The retry has cleaned up by label, which must have matched neither of these.
  const untouched = left.filter((pod) => !pod.metadata.deletionTimestamp).map((pod) => pod.metadata.uid);
  expect(untouched).toEqual(expect.arrayContaining([firstExecutor.metadata.uid, otherExecutor.metadata.uid]));

  otherGate.open();
  expect((await jobEnds(namespace, objectOf(chart, 'Job', 'other').metadata.name)).status.failed).toBeUndefined();
  expect(await readTotals(join(data, 'other-totals'))).toEqual(expected);
});

test('a job that throws fails after its retries', async () => {
  const { namespace } = await newSite('throws');
  const code =
    'from pyspark import SparkContext\nSparkContext()\nraise RuntimeError("the ledger is " + "unbalanced")\n';
  const chart = await deploy(SCENARIOS, script, { namespace, code, retries: 1 });

  const job = await jobEnds(namespace, objectOf(chart, 'Job').metadata.name, 'Failed');

  expect(job.status.conditions).toContainEqual(
    expect.objectContaining({ type: 'Failed', reason: 'BackoffLimitExceeded' }),
  );
  const drivers = await pods(namespace, 'openflow/role=leader');
  expect(drivers.map((pod) => pod.status.phase)).toEqual(['Failed', 'Failed']);
  for (const driver of drivers) expect(await logsOf(driver)).toContain('the ledger is unbalanced');
});
