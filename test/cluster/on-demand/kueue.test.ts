/**
 * Kueue and the Job controller are real. No pod runs: the suite writes their statuses.
 *
 * @needs control-plane kueue
 */
import { apiServerUrl, getJson, kubectl, startKueue, type RunningKueue } from '../rig';
import { CA } from '../rig/cluster/credentials';
import { run } from '../rig/command';
import { deploy, newSite, type Site } from '../support/deploy';
import { jobEnds, pods, until } from '../support/observe';
import { writePodStatuses } from '../support/pod-statuses';
import { launchByHand } from './by-hand';
import { oneAtATime, START_SECONDS } from './kueue-scenarios';

let kueue: RunningKueue | undefined;
let stopStatuses: (() => Promise<void>) | undefined;
let site: Site;
let isHeld = true;

/** The call that a driver makes when it starts, under the driver's own ServiceAccount. */
async function liftStartTimeout({ metadata: { namespace, labels }, spec }: any) {
  const token = (await kubectl(['create', 'token', '-n', namespace, spec.serviceAccountName])).stdout.trim();
  // kubectl would read the Job first, which this ServiceAccount may not.
  await run('wget', [
    ...[`--ca-certificate=${CA.cert}`, `--header=Authorization: Bearer ${token}`, '--no-proxy', '--output-document=-'],
    ...['--method=PATCH', '--header=Content-Type: application/merge-patch+json'],
    '--body-data={"spec":{"activeDeadlineSeconds":null}}',
    `${apiServerUrl()}/apis/batch/v1/namespaces/${namespace}/jobs/${labels['batch.kubernetes.io/job-name']}`,
  ]);
}

beforeAll(async () => {
  kueue = await startKueue();
  site = await newSite('queued');
  await deploy(require.resolve('./kueue-scenarios'), oneAtATime, site);
  stopStatuses = writePodStatuses(site.namespace, async (pod) => {
    const isStarting = pod.status.phase === 'Pending';
    if (isStarting) await liftStartTimeout(pod);
    return isStarting || isHeld ? 'Running' : 'Succeeded';
  });
});
afterAll(() => Promise.all([stopStatuses?.(), kueue?.stop()]));

const jobOf = (name: string) => getJson(['job', '-n', site.namespace, name]);
/** The CPU that the drivers' queue has given out, and how many wait for it. */
async function usage() {
  const { status } = await getJson(['clusterqueue', `${site.namespace}-drivers`]);
  return [status.flavorsUsage[0].resources[0].total, status.pendingWorkloads];
}
const queueIsFree = () =>
  until(site.namespace, 'the queue to be free', async () => (await usage()).every((amount) => Number(amount) === 0));

test('with quota for one run, the second waits beyond its startTimeout, and then runs', async () => {
  const { namespace } = site;
  const first = await launchByHand(namespace, 'rollup', { day: '2026-01-30' });
  await until(namespace, 'the first run to be admitted', async () => (await jobOf(first)).status.startTime);
  const second = await launchByHand(namespace, 'rollup', { day: '2026-01-31' });

  const { creationTimestamp } = (await jobOf(second)).metadata;
  const overdue = Date.parse(creationTimestamp) + (START_SECONDS + 10) * 1000;
  await until(namespace, 'startTimeout to pass', () => Date.now() > overdue);

  const waiting = await jobOf(second);
  expect(waiting.metadata.labels['kueue.x-k8s.io/queue-name']).toBe('drivers');
  expect(waiting.spec).toMatchObject({ suspend: true, activeDeadlineSeconds: START_SECONDS });
  expect(waiting.status.conditions.map(({ type }: any) => type)).toEqual(['Suspended']);
  expect(await pods(namespace, `batch.kubernetes.io/job-name=${second}`)).toEqual([]);
  expect(await usage()).toEqual(['100m', 1]);

  isHeld = false;
  const [earlier, later] = [await jobEnds(namespace, first), await jobEnds(namespace, second)];
  expect(Date.parse(later.status.startTime)).toBeGreaterThanOrEqual(Date.parse(earlier.status.completionTime));
  for (const { spec, status } of [earlier, later]) {
    // Kueue neither refused the driver's change to its Job, nor evicted the Job for it.
    expect([spec.activeDeadlineSeconds, status.failed]).toEqual([undefined, undefined]);
  }
  await queueIsFree();
});

test('an admitted run that cannot start fails at its startTimeout, and gives its quota to the next', async () => {
  const names = [];
  for (const day of ['2026-02-01', '2026-02-02']) names.push(await launchByHand(site.namespace, 'stuck', { day }));

  for (const name of names) {
    const { status } = await jobEnds(site.namespace, name, 'Failed');
    expect(status.conditions).toContainEqual(expect.objectContaining({ type: 'Failed', reason: 'DeadlineExceeded' }));
  }
  await queueIsFree();
});
