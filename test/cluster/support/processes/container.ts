import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { constants } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { Waiting } from './api';
import { prepareLaunch, type Launch, type ProcessOptions } from './launch';
import { membersOf, signal } from './session';

export interface LogLine {
  readonly time: string;
  readonly text: string;
}

const RESTART_DELAY_MS = 2000;

export const now = () => new Date().toISOString().replace(/\.\d+/, '');

/** One container of a pod, through all its starts. */
export class Container {
  state: any = { waiting: { reason: 'ContainerCreating' } };
  lastState: any;
  isReady = false;
  /** One for each start. */
  readonly logs: LogLine[][] = [];
  private launch?: Launch;
  /** The main process, and then a hook. */
  private children: ChildProcess[] = [];
  private isStopping = false;

  constructor(
    readonly spec,
    private readonly folder: string,
    private readonly options: ProcessOptions,
  ) {
    mkdirSync(folder, { recursive: true });
  }

  /** Resolves once it has ended for good. */
  async run(pod, restartPolicy: string): Promise<void> {
    while (!this.isStopping) {
      try {
        this.launch = await prepareLaunch(pod, this.spec, this.folder, this.options);
        if (this.isStopping) break;
        const terminated = await this.runOnce(this.launch);
        const restarts = restartPolicy === 'Always' || (restartPolicy === 'OnFailure' && terminated.exitCode !== 0);
        this.state = { terminated };
        if (!restarts || this.isStopping) return;
        [this.lastState, this.state] = [this.state, { waiting: { reason: 'CrashLoopBackOff' } }];
      } catch (error) {
        // A pod that was deleted meanwhile gets no token.
        const reason = error instanceof Waiting ? error.reason : 'CreateContainerError';
        this.state = { waiting: { reason, message: (error as Error).message } };
      }
      await sleep(RESTART_DELAY_MS);
    }
    this.state = { terminated: { exitCode: 137, reason: 'ContainerStatusUnknown' } };
  }

  private async runOnce({ start, terminationLog }: Launch) {
    const [child, startedAt, log] = [start(), now(), [] as LogLine[]];
    this.children = [child];
    this.logs.push(log);
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (text) => {
        log.push({ time: new Date().toISOString(), text });
        appendFileSync(join(this.folder, `${this.spec.name}.log`), `${text}\n`);
      });
    }
    this.state = { running: { startedAt } };
    // A container's other processes end with its first.
    child.on('exit', () => this.kill());
    const [code, signalName] = (await once(child, 'close')) as [number | null, NodeJS.Signals];
    [this.children, this.isReady] = [[], false];

    const exitCode = code ?? 128 + constants.signals[signalName];
    const fallsBack = exitCode !== 0 && this.spec.terminationMessagePolicy === 'FallbackToLogsOnError';
    const tail = fallsBack ? log.slice(-80).map(({ text }) => `${text}\n`) : [];
    const message = existsSync(terminationLog) ? readFileSync(terminationLog, 'utf8') : tail.join('').slice(-2048);
    return { exitCode, reason: exitCode === 0 ? 'Completed' : 'Error', message, startedAt, finishedAt: now() };
  }

  /** A probe passes once its port is open. */
  async probe(address: string): Promise<void> {
    if (!this.state.running || this.isReady) return;
    const { tcpSocket, httpGet } = this.spec.readinessProbe ?? {};
    const wanted = (tcpSocket ?? httpGet)?.port;
    const port = this.spec.ports?.find(({ name }) => name === wanted)?.containerPort ?? wanted;
    const socket = wanted && connect(port, address);
    const isOpen = !socket || (await once(socket, 'connect').catch(() => false));
    if (socket) socket.destroy();
    this.isReady = Boolean(isOpen && this.state.running);
  }

  pids(): number[] {
    return this.children.flatMap(({ pid }) => (pid ? membersOf(pid) : []));
  }

  kill(): void {
    for (const pid of this.pids()) signal(pid, 'SIGKILL');
  }

  /** Runs the preStop hook and sends SIGTERM, and kills what is left after the grace period. */
  stop(graceSeconds: number): void {
    const [main] = this.children;
    if (graceSeconds === 0) this.kill();
    else if (main && !this.isStopping) {
      const timer = setTimeout(() => this.kill(), graceSeconds * 1000);
      main.on('close', () => clearTimeout(timer));
      const hook = this.launch?.startPreStop?.();
      if (hook) this.children.push(hook.on('exit', () => main.kill()));
      else main.kill();
    }
    this.isStopping = true;
  }
}
