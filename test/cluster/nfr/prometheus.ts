import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Monitoring } from 'cdk8s-openflow';
import { parse, stringify } from 'yaml';
import { kubeconfigPath, programPath, scratchDir, waitFor } from '../rig';
import { ADMIN, CA } from '../rig/cluster/credentials';
import { NODE_IP } from '../rig/cluster/network';
import { context } from '../rig/context';
import { freePorts } from '../rig/free-ports';
import { discoverPods } from './pod-discovery';

/** As the chart of kube-state-metrics turns the library's values into a flag. */
const ALLOWLIST = `--metric-labels-allowlist=${parse(Monitoring.stackValues())['kube-state-metrics'].metricLabelsAllowlist.join(',')}`;

export type Prometheus = Awaited<ReturnType<typeof runPrometheus>>;

/** Runs kube-state-metrics, and Debian's Prometheus on the library's two files. */
export function startPrometheus(files: Record<string, string>) {
  const { scrape_configs: leaders } = parse(files['scrape.yaml']!);
  const file = join(scratchDir('targets'), 'pods.json');
  const stopDiscovery = discoverPods(leaders[0].kubernetes_sd_configs[0], file);
  for (const job of leaders)
    Object.assign(job, { kubernetes_sd_configs: undefined, file_sd_configs: [{ files: [file] }] });
  const cadvisor = {
    job_name: 'cadvisor',
    scheme: 'https',
    metrics_path: '/metrics/cadvisor',
    tls_config: { ca_file: CA.cert, cert_file: ADMIN.cert, key_file: ADMIN.key },
    static_configs: [{ targets: [`${NODE_IP}:10250`] }],
  };
  const jobs = [...(context().nodeCgroup ? [cadvisor] : []), ...leaders];
  return runPrometheus('prometheus', files['rules.yaml']!, jobs, { onStop: stopDiscovery });
}

/** Runs a Prometheus that scrapes these jobs, and a kube-state-metrics beside it. */
export async function runPrometheus(
  program: string,
  rules: string,
  jobs: object[],
  { allowlist = true, onStop = async () => {} } = {},
) {
  const dir = scratchDir('prometheus');
  const ports = await freePorts('prometheus', 'state', 'telemetry');
  const state = { job_name: 'kube-state-metrics', static_configs: [{ targets: [`127.0.0.1:${ports.state}`] }] };
  const config = { global: { scrape_interval: '3s' }, rule_files: ['rules.yaml'], scrape_configs: [state, ...jobs] };
  writeFileSync(join(dir, 'rules.yaml'), rules);
  writeFileSync(join(dir, 'prometheus.yml'), stringify(config));

  const log = openSync(join(dir, 'log'), 'a');
  const start = (program: string, ...args: string[]) => spawn(program, args, { cwd: dir, stdio: ['ignore', log, log] });
  const children = [
    start(
      programPath('kube-state-metrics'),
      ...[`--kubeconfig=${kubeconfigPath()}`, '--resources=pods,jobs,cronjobs', ...(allowlist ? [ALLOWLIST] : [])],
      ...[
        '--host=127.0.0.1',
        `--port=${ports.state}`,
        '--telemetry-host=127.0.0.1',
        `--telemetry-port=${ports.telemetry}`,
      ],
    ),
    start(
      program,
      '--config.file=prometheus.yml',
      '--storage.tsdb.path=data',
      `--web.listen-address=127.0.0.1:${ports.prometheus}`,
    ),
  ];
  const url = `http://127.0.0.1:${ports.prometheus}`;
  const api = async (path: string): Promise<any> => {
    const body: any = await (await fetch(`${url}/api/v1/${path}`)).json();
    if (body.status !== 'success') throw new Error(`${path}: ${body.error}`);
    return body.data;
  };
  const stop = async () => {
    await onStop();
    const running = children.filter((child) => child.exitCode === null && child.signalCode === null);
    await Promise.all(running.map((child) => child.kill() && once(child, 'exit')));
  };
  const isReady = () =>
    fetch(`${url}/-/ready`).then(
      ({ ok }) => ok,
      () => false,
    );
  await waitFor(`Prometheus, whose log is in ${dir}`, isReady, { timeoutMs: 30_000 }).catch(async (error) => {
    await stop();
    throw error;
  });

  return {
    url,
    api,
    stop,
    query: async (expr: string): Promise<{ labels: any; value: number }[]> =>
      (await api(`query?${new URLSearchParams({ query: expr })}`)).result.map(({ metric, value }: any) => ({
        labels: metric,
        value: Number(value[1]),
      })),
  };
}
