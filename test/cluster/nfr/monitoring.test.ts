/**
 * @needs node spark-4.1 kube-state-metrics
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parse, stringify } from 'yaml';
import { kubeconfigPath, scratchDir } from '../rig';
import { run } from '../rig/command';
import { deploy, newSite, ROOT, type Site, type Synthesized } from '../support/deploy';
import { inPod, killJvm, pods, runningPods, until } from '../support/observe';
import { startPrometheus, type Prometheus } from './prometheus';
import { watched } from './scenarios';

// The tests share one deployment, and each goes on from where the last left it.
const SCENARIOS = require.resolve('./scenarios');
let site: Site;
let chart: Synthesized;
let prometheus: Prometheus;

const dataOf = (name: string) => chart.objects.find(({ metadata }) => metadata.name === name).data;
const valuesOf = async (expr: string) => (await prometheus.query(expr)).map(({ value }) => value);
const running = (workload: string, role: string) =>
  runningPods(site.namespace, `openflow/workload=${workload},openflow/role=${role}`);

async function becomes(expr: string, value: number) {
  await until(
    site.namespace,
    `${expr} to be ${value}`,
    async () => `${await valuesOf(expr)}` === `${value}`,
    150_000,
  ).catch(async (error) => {
    const series = await prometheus.query('{__name__=~"openflow.*|up"}');
    throw new Error(`${series.map((each) => JSON.stringify(each)).join('\n')}\n${error.message}`, { cause: error });
  });
}

const nfr = (...args: string[]) =>
  run(process.execPath, ['--import', 'tsx', 'lib/cli/main.ts', 'nfr', '--namespace', site.namespace, ...args], {
    cwd: ROOT,
    allowFailure: true,
  });

/** The CLI's exit code and its two figures, which must be the same with Prometheus and without. */
async function expectReport(status: number, restarts: number, percent: number | null) {
  for (const source of [
    ['--prometheus', prometheus.url],
    ['--kubeconfig', kubeconfigPath()],
  ]) {
    const result = await nfr('--output', 'json', ...source);
    const figures = JSON.parse(result.stdout || '{}').nfrs?.map(({ name, value }: any) => [name, value]);
    expect({ source: source[0], status: result.status, stderr: result.stderr, figures }).toEqual({
      source: source[0],
      status,
      stderr: '',
      figures: [
        ['Number of Pod Restarts', restarts],
        ['Percentage of workloads meeting recommended ulimits', percent],
      ],
    });
  }
}

async function firing() {
  return (await prometheus.api('alerts')).alerts.filter(({ state }: any) => state === 'firing');
}

beforeAll(async () => {
  site = await newSite('nfr');
  chart = await deploy(SCENARIOS, watched, { ...site, fixed: false });
  prometheus = await startPrometheus(dataOf('analytics-nfr-prometheus'));
});
afterAll(() => prometheus?.stop());

test("the JVMs of a driver and its executor have the target, and cAdvisor's metric agrees", async () => {
  await becomes('count(openflow_member{workload="steady"})', 2);

  for (const pod of [...(await running('steady', 'leader')), ...(await running('steady', 'worker'))]) {
    const limits = await inPod(pod, 'for p in /proc/[0-9]*; do [[ $(<$p/comm) == java ]] && cat $p/limits; done; true');
    expect(limits).toMatch(/Max open files +2048 +2048/);
    // The container starts with 1024, which is what the metric says without the launcher.
    await becomes(`openflow:pod_open_files_limit{pod="${pod.metadata.name}"}`, 2048);
  }
  await becomes('count(openflow:pod_open_files_limit{workload="steady"})', 2);
});

test('one of four workloads below its target is 75%, and alerts, until it is fixed', async () => {
  await becomes('openflow:cluster_ulimits_percent', 75);
  await becomes('count(ALERTS{alertstate="firing"})', 2);
  const alerts = (await firing()).map(({ labels }: any) => [labels.alertname, labels.workload, labels.team]);
  expect(alerts.sort()).toEqual([
    ['OpenflowUlimitsObjectiveMissed', undefined, 'a "b" {{ c }} .*'],
    ['OpenflowWorkloadBelowUlimits', 'short', 'a "b" {{ c }} .*'],
  ]);
  await becomes('count(openflow_member{workload="elastic"})', 3);
  await expectReport(1, 0, 75);

  await deploy(SCENARIOS, watched, { ...site, fixed: true });

  await becomes('count(openflow:workload_ulimits_state{state="meeting"})', 4);
  await becomes('openflow:cluster_ulimits_percent', 100);
  await becomes('absent(ALERTS)', 1);
  await expectReport(0, 0, 100);
});

test('a scale-down is no restart', async () => {
  writeFileSync(join(site.data, 'open'), '');
  await becomes('count(openflow_member{workload="elastic"})', 2);
  await until(
    site.namespace,
    'the pod to go',
    async () => (await pods(site.namespace, 'openflow/role=worker')).length === 2,
  );

  expect(await valuesOf('openflow_lost_workers_total')).toEqual([0]);
  expect(await valuesOf('openflow:cluster_restarts')).toEqual([0]);
  await expectReport(0, 0, 100);
});

test('two killed executors and a killed driver are 3 restarts', async () => {
  await killJvm((await running('steady', 'worker'))[0]);
  await killJvm((await running('elastic', 'worker'))[0]);
  await becomes('openflow:cluster_restarts', 2);
  await becomes('count(openflow_member)', 4);

  await killJvm((await running('steady', 'leader'))[0]);
  await becomes('openflow:cluster_restarts', 3);
  await becomes('count(openflow_member)', 4);

  // The new driver is unknown until cAdvisor has seen it.
  await becomes('count(openflow:workload_ulimits_state{state="meeting"})', 4);

  const byWorkload = await prometheus.query('openflow:workload_restarts > 0');
  expect(Object.fromEntries(byWorkload.map(({ labels, value }) => [labels.workload, value]))).toEqual({
    steady: 2,
    elastic: 1,
  });
  expect(await valuesOf(`sum(kube_pod_container_status_restarts_total{namespace="${site.namespace}"})`)).toEqual([0]);
  expect((await firing()).map(({ labels }: any) => labels.alertname)).toContain('OpenflowRestartsObjectiveMissed');
  await expectReport(1, 3, 100);
});

test('every rule is healthy, and every query of the dashboard has data', async () => {
  const [{ rules }] = (await prometheus.api('rules')).groups;
  expect(rules.filter(({ health }: any) => health !== 'ok')).toEqual([]);

  const { panels } = JSON.parse(Object.values<string>(dataOf('analytics-nfr-dashboard'))[0]!);
  const queries: string[] = panels.flatMap(({ targets }: any) => targets.map(({ expr }: any) => expr));
  expect(queries).toHaveLength(9);
  for (const expr of queries) expect([expr, (await valuesOf(expr)).length > 0]).toEqual([expr, true]);
});

test('runs that end cleanly, and take their executors with them, add no restart', async () => {
  writeFileSync(join(site.data, 'done'), '');
  await becomes('absent(openflow:pod_running)', 1);
  await sleep(6000);

  expect(await valuesOf('openflow:cluster_restarts')).toEqual([3]);
  await expectReport(1, 3, null);
});

test('an API server that refuses, and a Prometheus that is gone, give an error and no report', async () => {
  const stranger = join(scratchDir('stranger'), 'kubeconfig');
  const config = parse(readFileSync(kubeconfigPath(), 'utf8'));
  config.users[0].user = { token: 'not-a-token' };
  writeFileSync(stranger, stringify(config));
  await prometheus.stop();

  expect(await nfr('--kubeconfig', stranger)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('401'),
  });
  expect(await nfr('--prometheus', prometheus.url)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(prometheus.url),
  });
});
