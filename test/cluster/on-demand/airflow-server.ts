import { spawn, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, cpSync, existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { airflowPython, apply, kubectl, scratchDir, waitFor } from '../rig';
import { freePorts } from '../rig/free-ports';
import { ROOT } from '../support/deploy';

/** The ServiceAccount that the example's JobLauncher names. */
export const ACCOUNT = { namespace: 'airflow', name: 'airflow-worker' };
export const EXAMPLE_DAGS = join(ROOT, 'examples/airflow/dags');

/** The test cluster's address, with that account's token as the only credential. */
async function kubeconfigOfAccount(): Promise<string> {
  await apply([
    { apiVersion: 'v1', kind: 'Namespace', metadata: { name: ACCOUNT.namespace } },
    { apiVersion: 'v1', kind: 'ServiceAccount', metadata: ACCOUNT },
  ]);
  const { stdout: token } = await kubectl(['create', 'token', '-n', ACCOUNT.namespace, ACCOUNT.name, '--duration=2h']);
  const config = JSON.parse((await kubectl(['config', 'view', '--minify', '--flatten', '-o', 'json'])).stdout);
  return JSON.stringify({ ...config, users: [{ name: config.users[0].name, user: { token: token.trim() } }] });
}

/** Airflow's real API server and scheduler on loopback, with the example's DAG and the DAG `probe`. */
export class Airflow {
  private readonly home = scratchDir('airflow');
  private readonly processes: ChildProcess[] = [];
  private url = '';
  private token = '';

  async start(): Promise<void> {
    const { home } = this;
    const { port } = await freePorts('port');
    const kubeconfig = join(home, 'kubeconfig');
    this.url = `http://127.0.0.1:${port}`;
    writeFileSync(kubeconfig, await kubeconfigOfAccount());
    cpSync(EXAMPLE_DAGS, join(home, 'dags'), { recursive: true });
    cpSync(join(__dirname, 'airflow-files/probe_dag.py'), join(home, 'dags/probe_dag.py'));

    // Nothing is inherited, so Airflow finds no other kubeconfig, no proxy and no address for telemetry.
    const env = {
      PATH: '/usr/bin:/bin',
      LANG: 'C.UTF-8',
      HOME: home,
      TMPDIR: home,
      KUBECONFIG: kubeconfig,
      AIRFLOW_HOME: home,
      AIRFLOW_CONN_KUBERNETES_DEFAULT: JSON.stringify({
        conn_type: 'kubernetes',
        extra: { kube_config_path: kubeconfig },
      }),
      AIRFLOW__METRICS__OTEL_ON: 'False',
      AIRFLOW__METRICS__STATSD_ON: 'False',
      AIRFLOW__TRACES__OTEL_ON: 'False',
      AIRFLOW__SENTRY__SENTRY_ON: 'False',
      AIRFLOW__API__BASE_URL: this.url,
      AIRFLOW__API_AUTH__JWT_SECRET: randomBytes(64).toString('hex'),
      AIRFLOW__CORE__EXECUTION_API_SERVER_URL: `${this.url}/execution/`,
      AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_ALL_ADMINS: 'True',
      AIRFLOW__CORE__HOSTNAME_CALLABLE: 'socket.gethostname',
      AIRFLOW__CORE__LOAD_EXAMPLES: 'False',
      AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION: 'False',
      AIRFLOW__CORE__DAGBAG_IMPORT_TIMEOUT: '300',
      AIRFLOW__CORE__PARALLELISM: '3',
      // Only the runs that a test asks for.
      AIRFLOW__SCHEDULER__USE_JOB_SCHEDULE: 'False',
    };
    const begin = (...args: string[]): ChildProcess => {
      const log = openSync(join(home, `${args[0]}.log`), 'a');
      const child = spawn(airflowPython(), ['-m', 'airflow', ...args], {
        env,
        stdio: ['ignore', log, log],
        detached: true,
      });
      closeSync(log);
      this.processes.push(child);
      return child;
    };
    for (const args of [
      ['db', 'migrate'],
      ['dags', 'reserialize'],
    ]) {
      const [status] = await once(begin(...args), 'exit');
      if (status !== 0) throw new Error(readFileSync(join(home, `${args[0]}.log`), 'utf8'));
    }
    begin('api-server', '--host=127.0.0.1', `--port=${port}`, '--workers=1');
    begin('scheduler', '--skip-serve-logs');
    const login = await waitFor(`Airflow's API server (logs: ${home})`, () =>
      this.call('GET', '/auth/token').catch(() => false),
    );
    this.token = login.access_token;
  }

  /** Each has a process group of its own, which holds its workers too. */
  async stop(): Promise<void> {
    for (const child of this.processes.filter(({ exitCode, signalCode }) => exitCode === null && !signalCode)) {
      process.kill(-child.pid!, 'SIGKILL');
      await once(child, 'exit');
    }
  }

  async call(method: string, path: string, body?: object): Promise<any> {
    const headers = { 'Content-Type': 'application/json', Authorization: `Bearer ${this.token}`, Connection: 'close' };
    const response = await fetch(this.url + path, { method, headers, body: body && JSON.stringify(body) });
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${await response.text()}`);
    return response.json();
  }

  /** Starts a DAG run, and returns a way to its tasks. */
  async trigger(dag: string, date: string | null, conf: object = {}): Promise<(task: string) => Task> {
    const run = `run-${randomBytes(4).toString('hex')}`;
    await this.call('POST', `/api/v2/dags/${dag}/dagRuns`, { dag_run_id: run, logical_date: date, conf });
    return (task) =>
      new Task(this, join(this.home, `logs/dag_id=${dag}/run_id=${run}/task_id=${task}`), dag, run, task);
  }

  async probe(namespace: string, template: string, parameters: object): Promise<Task> {
    return (await this.trigger('probe', null, { namespace, template, parameters }))('launch');
  }
}

export class Task {
  constructor(
    private readonly airflow: Airflow,
    private readonly logs: string,
    private readonly dag: string,
    private readonly run: string,
    private readonly id: string,
  ) {}

  private get path(): string {
    return `/api/v2/dags/${this.dag}/dagRuns/${this.run}/taskInstances/${this.id}`;
  }

  read(): Promise<{ state: string; try_number: number; pid: number }> {
    return this.airflow.call('GET', this.path);
  }

  /** The messages and errors in the log file of one try, so far. */
  log(attempt = 1): string {
    const file = join(this.logs, `attempt=${attempt}.log`);
    const entries = (existsSync(file) ? readFileSync(file, 'utf8') : '').split('\n').slice(0, -1);
    return entries
      .map((entry) => JSON.parse(entry))
      .flatMap(({ event, error_detail: errors = [] }) => [event, ...errors.map((error: any) => error.exc_value)])
      .join('\n');
  }

  async says(text: string, attempt = 1): Promise<void> {
    await this.until(`"${text}" in try ${attempt}`, async () => {
      const { state, try_number: tries } = await this.read();
      if (this.log(attempt).includes(text)) return true;
      if (tries > attempt || (tries === attempt && state === 'failed')) throw new Error(`It never said "${text}".`);
      return false;
    });
  }

  ends(): Promise<{ state: string; tries: number }> {
    return this.until('the end', async () => {
      const { state, try_number: tries } = await this.read();
      return ['success', 'failed', 'upstream_failed'].includes(state) && { state, tries };
    });
  }

  async clear(): Promise<void> {
    const request = { dry_run: false, only_failed: false, dag_run_id: this.run, task_ids: [this.id] };
    await this.airflow.call('POST', `/api/v2/dags/${this.dag}/clearTaskInstances`, request);
  }

  async markFailed(): Promise<void> {
    await this.airflow.call('PATCH', this.path, { new_state: 'failed' });
  }

  private async until<T>(what: string, probe: () => Promise<T>) {
    try {
      return await waitFor(`${what} of the task ${this.id}`, probe, { timeoutMs: 300_000, intervalMs: 1000 });
    } catch (error) {
      const last = this.log((await this.read()).try_number).slice(-4000);
      throw new Error(`${(error as Error).message} Its logs are in ${this.logs}, and end:\n${last}`, { cause: error });
    }
  }
}
