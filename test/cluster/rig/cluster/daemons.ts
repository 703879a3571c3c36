import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LOGS_DIR } from '../paths';
import { waitFor } from '../wait-for';

/** The cluster's long-running programs, found on PATH. Each logs to a file of its own. */
export class Daemons {
  private readonly running = new Map<string, ChildProcess>();

  /** @param onDeath - called when a program ends without being stopped */
  constructor(private readonly onDeath: (error: Error) => void) {}

  start(name: string, flags: Record<string, string | number | boolean>): void {
    const log = openSync(logFileOf(name), 'a');
    const args = Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`);
    // The death signal ends the program even if this process is killed outright.
    const child = spawn('setpriv', ['--pdeathsig=KILL', name, ...args], { stdio: ['ignore', log, log] });
    closeSync(log);

    this.running.set(name, child);
    child.on('exit', (code, signal) => {
      if (!this.running.delete(name)) return;
      this.onDeath(new Error(`${name} ended (${signal ?? code}). ${endOfLog(name)}`));
    });
  }

  async stop(name: string, signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    const child = this.running.get(name);
    if (!child) return;
    this.running.delete(name);
    child.kill(signal);
    await once(child, 'exit');
  }

  /** Nothing of a test cluster is worth a graceful shutdown. */
  async killAll(): Promise<void> {
    await Promise.all([...this.running.keys()].map((name) => this.stop(name, 'SIGKILL')));
  }
}

/** A daemon's last lines and where to find the rest, for an error message. */
export function endOfLog(name: string): string {
  const tail = readFileSync(logFileOf(name), 'utf8').split('\n').slice(-15).join('\n');
  return `The end of ${logFileOf(name)}:\n${tail}`;
}

function logFileOf(name: string): string {
  return join(LOGS_DIR, `${name}.log`);
}

/** Waits for a part of the cluster to come up. A probe that throws means "not yet". */
export async function untilUp(description: string, probe: () => Promise<unknown>): Promise<void> {
  await waitFor(`${description} (logs: ${LOGS_DIR})`, () => probe().catch(() => false), { intervalMs: 150 });
}
