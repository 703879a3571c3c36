/** @needs control-plane spark-4.1 kube-state-metrics prometheus-3 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FlinkSession, Monitoring, StreamingSparkJob } from 'cdk8s-openflow';
import { parse, stringify } from 'yaml';
import { synthExample } from '../../support/examples';
import { JAR, newCluster, synth } from '../../support/sample';
import { serveLimits } from '../nfr/limits-server';
import { installOperatorCrds, jobsOf } from '../nfr/operator';
import { runPrometheus, type Prometheus } from '../nfr/prometheus';
import { onStack } from '../nfr/scenarios';
import { getJson, kubeconfigPath, kubectl, programPath, waitFor } from '../rig';
import { run } from '../rig/command';
import { cdk8sSynth, newSite, ROOT, type Site } from '../support/deploy';
import { runningPods, until } from '../support/observe';
import { runPodsAsProcesses, type PodProcesses } from '../support/processes';

// The tests share one driver, and each goes on from where the last left it.
let site: Site;
let processes: PodProcesses;
let limits: Awaited<ReturnType<typeof serveLimits>>;
const servers: Prometheus[] = [];
let fromFiles: Prometheus, fromPodMonitor: Prometheus, blind: Prometheus;

const valuesOf = async (server: Prometheus, expr: string) => (await server.query(expr)).map(({ value }) => value);

async function becomes(server: Prometheus, expr: string, value: number) {
  const holds = async () => `${await valuesOf(server, expr)}` === `${value}`;
  await waitFor(`${expr} to be ${value}`, holds, { timeoutMs: 60_000 }).catch(async (error) => {
    const targets = (await server.api('targets')).activeTargets.map((each: any) => [each.scrapeUrl, each.lastError]);
    const series = await server.query('{__name__=~"openflow.*"}');
    throw new Error(`${error.message}\n${[...targets, ...series].map((each) => JSON.stringify(each)).join('\n')}`);
  });
}

async function report({ url }: Prometheus) {
  const args = ['--import', 'tsx', 'lib/cli/main.ts', 'nfr', '--json', '--prometheus', url];
  const { status, stdout } = await run(process.execPath, args, { cwd: ROOT, allowFailure: true });
  const { nfrs, notes } = JSON.parse(stdout);
  return { status, figures: nfrs.map(({ value }: any) => value), notes };
}

beforeAll(async () => {
  [site] = await Promise.all([newSite('stack'), installOperatorCrds()]);
  const { namespace, data } = site;
  processes = await runPodsAsProcesses(namespace);
  limits = await serveLimits(namespace, processes);
  const { file } = await cdk8sSynth(require.resolve('../nfr/scenarios'), onStack, site);
  await kubectl(['apply', '--validate=strict', '-f', file]);
  const hasWorker = async () => (await runningPods(namespace, 'openflow/role=worker')).length > 0;
  await until(namespace, 'an executor', hasWorker, 150_000);

  // As the API server stored them, and as a stock stack selects them.
  const selected = async (kind: string) => (await getJson([kind, '-n', namespace, '-l', 'release=metrics'])).items[0];
  const rules = stringify((await selected('prometheusrules')).spec);
  const start = async (jobs: any[], more: object[], allowlist = true) => {
    for (const job of jobs) job.kubernetes_sd_configs[0].kubeconfig_file = kubeconfigPath();
    servers.push(await runPrometheus(programPath('prometheus-3'), rules, [...jobs, ...more], { allowlist }));
    return servers.at(-1)!;
  };
  const podMonitor = await selected('podmonitors');
  fromFiles = await start(parse(readFileSync(join(data, 'scrape.yaml'), 'utf8')).scrape_configs, [limits.job]);
  fromPodMonitor = await start(jobsOf(podMonitor), [limits.job]);
  blind = await start(jobsOf(podMonitor), [limits.job], false);
});

afterAll(async () => {
  await Promise.all(servers.map((server) => server.stop()));
  limits?.stop();
  await processes?.stop();
});

test("the operator's CRDs accept the objects for Spark, streams and Flink, and refuse a field that they lack", async () => {
  const cluster = newCluster({ namespace: site.namespace });
  cluster.with(new Monitoring({ streams: {}, alertLabels: { team: 'a' } }));
  new StreamingSparkJob(cluster, 'Orders', { main: JAR });
  new FlinkSession(cluster, 'Session', { image: 'flink:2.0.0' });
  const objects = [...synth(cluster), ...synthExample('monitored.ts')]
    .filter(({ apiVersion }) => apiVersion.startsWith('monitoring.coreos.com/'))
    .map((object) => ({ ...object, metadata: { ...object.metadata, namespace: site.namespace } }));
  const create = (object: object) =>
    kubectl(['create', '--dry-run=server', '--validate=strict', '-o', 'json', '-f', '-'], {
      input: JSON.stringify(object),
    });

  expect(objects.map(({ kind }) => kind).sort()).toEqual([
    'PodMonitor',
    'PodMonitor',
    'PrometheusRule',
    'PrometheusRule',
  ]);
  for (const object of objects) {
    expect(JSON.parse((await create(object)).stdout).spec).toEqual(object.spec);
    await expect(create({ ...object, spec: { ...object.spec, job: 'a' } })).rejects.toThrow('unknown field');
  }
});

test('Prometheus 3 discovers the driver, each path has its own `up`, and both NFRs have data', async () => {
  for (const server of [fromFiles, fromPodMonitor]) {
    await becomes(server, 'count(openflow_member)', 2);
    await becomes(server, 'sum(up{workload="elastic"})', 2);
    await becomes(server, 'openflow_lost_workers_total', 0);
    await becomes(server, 'count(openflow:pod_open_files_limit >= 1024)', 2);
    await becomes(server, 'openflow:cluster_ulimits_percent', 100);
    await becomes(server, 'openflow:cluster_restarts', 0);
  }
  expect(await report(fromPodMonitor)).toEqual({ status: 0, figures: [0, 100], notes: [] });
});

test('the network policy names the port that is scraped', async () => {
  const { spec } = await getJson(['networkpolicy', '-n', site.namespace, 'analytics.prometheus']);
  const { activeTargets } = await fromPodMonitor.api('targets');
  const ports = activeTargets.map((each: any) => each.discoveredLabels.__meta_kubernetes_pod_container_port_name);
  expect(spec.ingress[0].ports.map(({ port }: any) => port)).toEqual([...new Set(ports.filter(Boolean))]);
});

test('without the allowlist it says so, and has never recorded a 0', async () => {
  await becomes(
    blind,
    'ALERTS{alertname="OpenflowMetricsMissing",alertstate="firing",source="metric-labels-allowlist"}',
    1,
  );
  await becomes(blind, 'count(openflow_member)', 2);

  expect(await blind.query('{__name__=~"openflow:(cluster_.*|workload_restarts.*)"}[1h]')).toEqual([]);
  expect(await report(blind)).toEqual({
    status: 1,
    figures: [null, null],
    notes: [expect.stringContaining('Monitoring.stackValues()')],
  });
});

test('a killed executor is one restart, and every rule is healthy', async () => {
  processes.kill((await runningPods(site.namespace, 'openflow/role=worker'))[0]);

  for (const server of servers) {
    await becomes(server, 'openflow:cluster_restarts', 1);
    const [{ rules }] = (await server.api('rules')).groups;
    expect(rules.filter(({ health }: any) => health !== 'ok')).toEqual([]);
  }
});
