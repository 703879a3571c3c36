/**
 * `cdk8s synth --format helm`, installed and upgraded by Helm.
 * @needs control-plane helm
 */
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, Chart } from 'cdk8s';
import { Main, OpenflowCluster, SparkJob, TextFile } from 'cdk8s-openflow';
import { cliIn } from '../cli/support';
import { getJson, kubeconfigPath, programPath, scratchDir } from '../rig';
import { run } from '../rig/command';
import { ROOT } from '../support/deploy';
import { writePodStatuses } from '../support/pod-statuses';
import { monitored, SCRIPT, type Params } from './gitops-scenarios';
import { expectedOf, newName, objectsOf, standInCrds } from './gitops-support';

const namespace = newName('helm');
const home = scratchDir('helm-home');

function helm(...args: string[]) {
  const env = { KUBECONFIG: kubeconfigPath(), HELM_CACHE_HOME: home, HELM_CONFIG_HOME: home, HELM_DATA_HOME: home };
  return run(programPath('helm'), [...args, '--namespace', 'default'], { env });
}

/** Installs or upgrades the release, and returns the objects as a plain synthesis gives them. */
async function release(params: Params, ...flags: string[]) {
  const output = scratchDir('helm-chart');
  const app = `node --import tsx ${JSON.stringify(join(__dirname, '../support/app.ts'))}`;
  const args = ['synth', '--no-check-upgrade', '--format', 'helm', '--chart-version', '1.0.0'];
  const env = { SCENARIO: JSON.stringify({ file: join(__dirname, 'gitops-scenarios.ts'), name: 'monitored', params }) };
  await run(join(ROOT, 'node_modules/.bin/cdk8s'), [...args, '--app', app, '--output', output], { cwd: ROOT, env });
  await helm('upgrade', '--install', namespace, output, ...flags);
  const chart = new Chart(new App(), 'analytics');
  monitored(chart, params);
  return { output, objects: chart.toJson() };
}

async function expectUnchanged(objects: any[]) {
  const kinds = ['PrometheusRule', 'PodMonitor', 'ConfigMap', 'Job', 'CronJob', 'StatefulSet', 'Deployment'];
  const { items } = await getJson([kinds.join(), '-n', namespace]);
  for (const { kind, metadata, spec, data } of objects.filter(({ kind }) => kinds.includes(kind))) {
    const live = items.find((item: any) => item.kind === kind && item.metadata.name === metadata.name);
    expect(live.data).toEqual(data);
    if (spec) expect(live.spec).toMatchObject(spec);
  }
  const ofKind = (kind: string) => JSON.stringify(items.filter((item: any) => item.kind === kind));
  expect(ofKind('PrometheusRule')).toContain('{{ $labels.namespace }}');
  expect(ofKind('ConfigMap')).toContain('{{workload}}');
  expect(ofKind('ConfigMap')).toContain(JSON.stringify(SCRIPT));
}

let removeCrds: (() => Promise<void>) | undefined;
beforeAll(async () => {
  removeCrds = await standInCrds('monitoring.coreos.com/v1', {
    PodMonitor: 'Namespaced',
    PrometheusRule: 'Namespaced',
  });
}, 60_000);
afterAll(() => removeCrds?.());

let installed: Awaited<ReturnType<typeof release>>;

test('a monitored chart is installed, and its alerts, dashboard, script and arguments arrive unchanged', async () => {
  installed = await release({ namespace });
  await expectUnchanged(installed.objects);
}, 90_000);

test('the CLI finds and launches what Helm has labelled as its own', async () => {
  const { labels } = (await getJson(['cronjob', 'backfill', '-n', namespace])).metadata;
  expect(labels['app.kubernetes.io/managed-by']).toBe('Helm');
  const { openflow, runs } = cliIn(namespace);
  expect(await openflow('run backfill')).toMatchObject({ status: 0 });
  for (const name of ['driver', 'rollup', 'clicks']) expect(await runs(name)).toHaveLength(1);
}, 90_000);

test('an upgrade replaces the changed runs and no other, and a rollback runs the old ones again', async () => {
  const [text, rollup] = [await objectsOf(namespace, 'text'), await objectsOf(namespace, 'rollup')];
  const { objects } = await release({ namespace, runId: 'second' });
  await expectUnchanged(objects);
  expect(await objectsOf(namespace, 'text')).toEqual(text);
  for (const name of ['driver', 'rollup']) expect(await objectsOf(namespace, name)).toEqual(expectedOf(objects, name));
  expect(expectedOf(objects, 'rollup')).not.toEqual(rollup);

  await helm('rollback', namespace);
  const again = await objectsOf(namespace, 'rollup');
  expect(again).toEqual(expectedOf(installed.objects, 'rollup'));
  expect(again).not.toEqual(rollup);
}, 90_000);

test('after openflow kill on a stream, an upgrade needs --force-conflicts', async () => {
  const stop = writePodStatuses(namespace, () => 'Running');
  expect(await cliIn(namespace).openflow('kill clicks --yes').finally(stop)).toMatchObject({ status: 0 });
  await expect(helm('upgrade', namespace, installed.output)).rejects.toThrow(/conflict.*replicas/s);
  await helm('upgrade', namespace, installed.output, '--force-conflicts');
}, 60_000);

test('uninstalling ends the runs and keeps the Namespace', async () => {
  await helm('uninstall', namespace);
  expect(await objectsOf(namespace, 'rollup')).toEqual({});
  expect((await getJson(['namespace', namespace])).status.phase).toBe('Active');
}, 60_000);

test.each([
  [320, true],
  [380, false],
])(
  'synthesis warns of the release that Helm cannot store: %d KiB of noise',
  async (kibibytes, fits) => {
    const name = newName('helm-size');
    const folder = scratchDir('helm-chart');
    writeFileSync(join(folder, 'Chart.yaml'), 'apiVersion: v2\nname: size\nversion: 1.0.0\n');
    const app = new App({ outdir: join(folder, 'templates') });
    const cluster = new OpenflowCluster(new Chart(app, 'size'), 'Team', {
      namespace: name,
      image: 'apache/spark:4.1.2',
    });
    const noise = randomBytes(kibibytes * 1024).toString('base64');
    new SparkJob(cluster, 'Job', { main: Main.script(TextFile.fromText('job.py', `# ${noise}\n`)) });
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    app.synth();
    const warned = warn.mock.calls.join().includes('helm-release-too-large');
    warn.mockRestore();

    const outcome = await helm('install', name, folder).then(() => 'installed', String);
    expect([warned, outcome]).toEqual(fits ? [false, 'installed'] : [true, expect.stringMatching(/too long/i)]);
  },
  60_000,
);
