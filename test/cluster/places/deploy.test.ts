/**
 * The API server and its controllers are real. No pod runs: the suite writes their statuses.
 *
 * @needs control-plane
 */
import { join } from 'node:path';
import { App, Chart } from 'cdk8s';
import { AnalyticsChart } from '../../../examples/analytics';
import { run as openflow } from '../../../lib/cli/run';
import { program } from '../cli/support';
import { launchByHand } from '../on-demand/by-hand';
import { apply, getJson, kubectl, scratchDir } from '../rig';
import { kubeconfigOf } from '../support/account';
import { documentedApply } from '../support/deploy';
import { evict, jobEnds, runningPods, until } from '../support/observe';
import { writePodStatuses } from '../support/pod-statuses';
import { team, type Team } from './deploy-scenarios';

// The tests share one deployment, and each goes on from where the last left it.
const named = (name: string) => `${name}-${Date.now().toString(36)}`;
const [OLD, NEW, STAGING, SHARED] = [named('old'), named('new'), named('staging'), named('shared')];
const dir = scratchDir('deploy');
let tenant: string;
let stops: (() => Promise<void>)[] = [];
let finished: string[] = [];
let props: Team = { namespace: OLD, withData: true };

/** As `npx tsx main.ts` does, which leaves earlier files in the folder. */
function synth(change: Partial<Team> = {}) {
  const app = new App({ outdir: join(dir, 'dist') });
  team(new Chart(app, 'analytics'), (props = { ...props, ...change }));
  app.synth();
}

async function command(...flags: string[]) {
  const [out, err]: [string[], string[]] = [[], []];
  const terminal = { out: (text: string) => out.push(text), err: (text: string) => err.push(text), env: process.env };
  const args = ['deploy', join(dir, 'dist'), '--kubeconfig', tenant, '--json', ...flags];
  const status = await openflow(args, { ...terminal, signal: new AbortController().signal });
  return { status, err: err.join('\n'), steps: status === 0 ? (JSON.parse(out.join('')).steps as any[]) : [] };
}

const versions = async () =>
  (await getJson(['configmaps,jobs,cronjobs,statefulsets', '-A', '-l', 'openflow/chart=analytics'])).items.map(
    ({ metadata }: any) => [metadata.uid, metadata.generation, metadata.annotations?.['openflow/deployed-by']],
  );

/** Deploys, once a dry run has said the same and changed nothing. Returns the steps without their hashes. */
async function deploy(...flags: string[]) {
  const before = await versions();
  const dryRun = await command('--dry-run', ...flags);
  expect([dryRun.status, dryRun.err]).toEqual([0, expect.stringContaining('dry run')]);
  expect(await versions()).toEqual(before);
  const { status, steps, err } = await command(...flags);
  expect([status, status && err, steps]).toEqual([0, 0, dryRun.steps]);
  const place = (namespace: string) => (namespace === props.namespace ? '' : 'former ');
  return steps.map(
    ({ action, kind, namespace, name }) => `${action} ${place(namespace)}${kind} ${name.replace(/-[0-9a-f]{10}$/, '')}`,
  );
}

/** The running drivers, by workload, once they are those of these workloads. */
async function drivers(namespace: string, ...workloads: string[]): Promise<Record<string, any>> {
  const running = await until(
    namespace,
    `the drivers of ${workloads}`,
    async () => {
      const pods = await runningPods(namespace, 'openflow/role=leader');
      const names = pods.map(({ metadata }) => metadata.labels['openflow/workload']);
      return `${names.toSorted()}` === `${workloads.toSorted()}` && pods.map((pod, at) => [names[at], pod]);
    },
    45_000,
  );
  return Object.fromEntries(running);
}
const uidsOf = (pods: Record<string, any>, ...workloads: string[]) => workloads.map((each) => pods[each].metadata.uid);
const ALL = ['once', 'stream', 'nightly', 'roll'];

beforeAll(async () => {
  // An account with every right in these namespaces, and none beyond them.
  const rbac = 'rbac.authorization.k8s.io';
  for (const namespace of [OLD, NEW, STAGING, SHARED]) {
    const metadata = { namespace, name: 'tenant' };
    const subjects = [{ kind: 'ServiceAccount', namespace: OLD, name: 'tenant' }];
    const roleRef = { apiGroup: rbac, kind: 'ClusterRole', name: 'cluster-admin' };
    await apply([
      { apiVersion: 'v1', kind: 'Namespace', metadata: { name: namespace } },
      { apiVersion: 'v1', kind: 'ServiceAccount', metadata },
      { apiVersion: `${rbac}/v1`, kind: 'RoleBinding', metadata, subjects, roleRef },
    ]);
  }
  tenant = await kubeconfigOf(OLD, 'tenant');
  await kubectl(['config', 'set-context', '--current', '--namespace', OLD, '--kubeconfig', tenant]);
  stops = [OLD, NEW].map((namespace) =>
    writePodStatuses(namespace, ({ metadata }) =>
      finished.includes(metadata.labels['openflow/workload']) ? 'Succeeded' : 'Running',
    ),
  );
});
afterAll(() => Promise.all(stops.map((stop) => stop())));

test('it takes over a chart that kubectl applied, and a changed job replaces its run while the other runs go on', async () => {
  synth();
  await documentedApply({ dir, file: '', objects: [] });
  await launchByHand(OLD, 'roll', { day: 'monday' });
  await kubectl(['create', 'job', '-n', OLD, 'nightly-29000000', '--from=cronjob/nightly']);
  const before = await drivers(OLD, ...ALL);

  synth({ version: 2 });
  expect(await deploy()).toEqual([
    'stop Job once',
    'start Job once',
    'restart StatefulSet stream',
    'create ConfigMap once',
    'create ConfigMap stream',
    'delete ConfigMap once',
    'delete ConfigMap stream',
  ]);
  // The old driver was gone before the command made the new Job.
  const names = (await getJson(['pods', '-n', OLD])).items.map(({ metadata }: any) => metadata.name);
  expect(names).not.toContain(before.once.metadata.name);
  expect(uidsOf(await drivers(OLD, ...ALL), 'roll', 'nightly')).toEqual(uidsOf(before, 'roll', 'nightly'));
  expect(await deploy()).toEqual([]);
});

test('with retries: 1, which changes in place, a job outlives three evictions', async () => {
  synth({ retries: 1 });
  expect(await deploy()).toEqual(['change Job once']);
  const seen = new Set<string>();
  for (let eviction = 0; eviction < 3; eviction++) {
    const { once } = await drivers(OLD, ...ALL);
    seen.add(once.metadata.uid);
    expect((await evict(once)).status).toBe(0);
  }
  const { once } = await drivers(OLD, ...ALL);
  expect(seen.add(once.metadata.uid).size).toBe(4);
  const { spec, status } = await getJson(['job', '-n', OLD, once.metadata.ownerReferences[0].name]);
  expect([spec.backoffLimit, status.failed, status.active]).toEqual([1, undefined, 1]);
});

test("a renumbered chart's stale file is skipped, a 600 KiB script is taken, and no data is deleted", async () => {
  synth({ afterPlatform: true, kibibytes: 600, withData: false });
  expect((await command('--dry-run')).err).toMatch(/Skipping \S+dist\/analytics.k8s.yaml/);
  expect(await deploy()).toEqual([
    'create ConfigMap platform',
    'stop Job once',
    'start Job once',
    'create ConfigMap once',
    'delete ConfigMap analytics',
    'delete ConfigMap once',
    'keep PersistentVolumeClaim analytics',
    'keep Secret analytics',
  ]);
  await drivers(OLD, ...ALL);
  expect((await getJson(['secret/analytics', 'pvc/analytics', '-n', OLD])).items).toHaveLength(2);
});

test('a stream that enters or leaves a Kueue queue is stopped and made anew', async () => {
  const uid = async () => (await getJson(['statefulset', '-n', OLD, 'stream'])).metadata.uid;
  for (const queued of [true, false]) {
    const before = await uid();
    synth({ queued });
    expect(await deploy()).toEqual(['restart StatefulSet stream']);
    expect(await uid()).not.toBe(before);
  }
});

test('a run keeps its permissions and its schedule, which resumes if it comes back', async () => {
  const isSuspended = async () => (await getJson(['cronjob', '-n', OLD, 'nightly'])).spec.suspend;
  synth({ withSchedule: false, clusterId: 'Other' });
  const planned = (await command('--dry-run')).steps.map(({ action, kind, name }) => `${action} ${kind} ${name}`);
  expect(planned).toEqual(expect.arrayContaining(['keep ServiceAccount team-spark', 'keep Role team-spark']));
  synth({ clusterId: 'Team' });
  expect([await deploy(), await isSuspended()]).toEqual([['keep CronJob nightly'], true]);
  synth({ withSchedule: true });
  expect([await deploy(), await isSuspended()]).toEqual([['change CronJob nightly'], false]);
});

test('a change that the API server refuses stops the deploy before it has changed anything', async () => {
  synth({ pinned: true, kibibytes: 0 });
  await deploy();
  const before = await versions();
  synth({ version: 3 });
  const { status, err } = await command();
  expect([status, err]).toEqual([2, expect.stringContaining('immutable')]);
  expect(await versions()).toEqual(before);
  synth({ version: 2, pinned: false });
});

test('a changed namespace is not guessed, and then ends all but the launched and scheduled runs there', async () => {
  const before = await drivers(OLD, ...ALL);
  synth({ namespace: NEW });
  expect((await command()).err).toContain(`add --moved-from ${OLD}`);
  expect((await command('--dry-run', '--separate')).steps.filter(({ namespace }) => namespace === OLD)).toEqual([]);

  const steps = await deploy('--moved-from', OLD);
  expect(steps.filter((step) => /^(stop|start|restart)|former (CronJob|Role) /.test(step))).toEqual([
    'stop former StatefulSet stream',
    'stop former Job once',
    'start Job once',
    'start StatefulSet stream',
    'keep former CronJob nightly',
    'keep former CronJob roll',
    'keep former Role team-spark',
  ]);
  await drivers(NEW, 'once', 'stream');
  const after = await drivers(OLD, 'roll', 'nightly');
  expect(uidsOf(after, 'roll', 'nightly')).toEqual(uidsOf(before, 'roll', 'nightly'));
  expect((await getJson(['cronjob', '-n', OLD, 'nightly'])).spec.suspend).toBe(true);

  finished = ['roll', 'nightly'];
  for (const workload of finished) await jobEnds(OLD, after[workload].metadata.ownerReferences[0].name);
  expect(await deploy()).toContain('delete former CronJob nightly');
  const left = await getJson(['configmaps,serviceaccounts,roles,cronjobs', '-n', OLD, '-l', 'openflow/chart']);
  expect(left.items).toEqual([]);
});

test('a second copy that shares a namespace with the first takes nothing from it', async () => {
  synth({ shared: SHARED });
  await deploy();
  // Applied by hand and suspended, so that its takeover has a removed field to notice.
  synth({ namespace: STAGING, afterPlatform: false, suspend: true });
  await documentedApply({ dir, file: '', objects: [] });
  synth({ suspend: undefined });
  expect(await deploy('--separate')).toEqual(['start Job once']);
  synth({ shared: undefined });
  expect(await deploy()).toEqual(['keep former ConfigMap dashboard']);
  await drivers(NEW, 'once', 'stream');
});

test("the README's first deploy creates its Namespace, and a second changes nothing", async () => {
  const app = new App({ outdir: scratchDir('readme') });
  new AnalyticsChart(app, 'readme', { namespace: named('readme') });
  app.synth();
  const deployed = async () => (await program('deploy', app.outdir)).stdout;
  expect(await deployed()).toMatch(/^start +Job +readme-\w+:rollup-.*^create +Namespace/ms);
  expect(await deployed()).toBe('Nothing has changed.\n');
});
