import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { kubeconfigPath, programPath, scratchDir, waitFor } from '../rig';
import { ADMIN, CA } from '../rig/cluster/credentials';
import { NODE_IP } from '../rig/cluster/network';
import { context } from '../rig/context';
import { freePorts } from '../rig/free-ports';
import { discoverPods } from './pod-discovery';

const ALLOWLIST = '--metric-labels-allowlist=pods=[openflow/cluster,openflow/workload,openflow/role,openflow/run]';

export type Prometheus = Awaited<ReturnType<typeof startPrometheus>>;

/** Runs kube-state-metrics, and Prometheus on the library's two files. */
export async function startPrometheus(files: Record<string, string>) {
  const dir = scratchDir('prometheus');
  const ports = await freePorts('prometheus', 'state', 'telemetry');
  const { scrape_configs: leaders } = parse(files['scrape.yaml']!);
  const stopDiscovery = discoverPods(leaders[0].kubernetes_sd_configs[0], join(dir, 'pods.json'));
  for (const job of leaders)
    Object.assign(job, { kubernetes_sd_configs: undefined, file_sd_configs: [{ files: ['pods.json'] }] });
  const cadvisor = {
    job_name: 'cadvisor',
    scheme: 'https',
    metrics_path: '/metrics/cadvisor',
    tls_config: { ca_file: CA.cert, cert_file: ADMIN.cert, key_file: ADMIN.key },
    static_configs: [{ targets: [`${NODE_IP}:10250`] }],
  };
  const state = { job_name: 'kube-state-metrics', static_configs: [{ targets: [`127.0.0.1:${ports.state}`] }] };
  const config = {
    global: { scrape_interval: '3s' },
    rule_files: ['rules.yaml'],
    scrape_configs: [...(context().nodeCgroup ? [cadvisor] : []), state, ...leaders],
  };
  writeFileSync(join(dir, 'rules.yaml'), files['rules.yaml']!);
  writeFileSync(join(dir, 'prometheus.yml'), stringify(config));

  const log = openSync(join(dir, 'log'), 'a');
  const start = (program: string, ...args: string[]) => spawn(program, args, { cwd: dir, stdio: ['ignore', log, log] });
  const children = [
    start(
      programPath('kube-state-metrics'),
      ...[`--kubeconfig=${kubeconfigPath()}`, '--resources=pods,jobs,cronjobs', ALLOWLIST],
      ...[
        '--host=127.0.0.1',
        `--port=${ports.state}`,
        '--telemetry-host=127.0.0.1',
        `--telemetry-port=${ports.telemetry}`,
      ],
    ),
    start(
      'prometheus',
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
    await stopDiscovery();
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
