import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { waitFor } from '../../rig';

export const HOST = '127.0.0.1';

/** For a JVM that shares few cores and does not live long. */
export const SMALL_JVM = ['-Xmx512m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Djava.net.preferIPv4Stack=true'];

interface Program {
  /** Gets server.log. */
  readonly folder: string;
  /** A program and its arguments, after any options for setpriv. */
  readonly command: readonly string[];
  /** Throwing means "not yet". */
  readonly isUp: () => Promise<unknown>;
  readonly stopSignal?: NodeJS.Signals;
}

/** Starts a server and waits for it. Returns a function that ends it. */
export async function startProgram({ folder, command, isUp, stopSignal = 'SIGKILL' }: Program) {
  const logFile = join(folder, 'server.log');
  const log = openSync(logFile, 'a');
  const env = { PATH: process.env.PATH, LANG: 'C.UTF-8', AWS_EC2_METADATA_DISABLED: 'true' };
  // The death signal ends the program even if the suite is killed outright.
  const child = spawn('setpriv', ['--pdeathsig=KILL', ...command], { cwd: '/', env, stdio: ['ignore', log, log] });
  closeSync(log);
  const ended = once(child, 'exit');
  const stop = async () => {
    child.kill(stopSignal);
    await ended;
  };

  try {
    await waitFor('the server to answer', () => {
      if (child.exitCode !== null || child.signalCode) throw new Error('The server ended');
      return isUp().catch(() => false);
    });
  } catch (cause) {
    await stop();
    const tail = readFileSync(logFile, 'utf8').split('\n').slice(-20).join('\n');
    throw new Error(`${(cause as Error).message}. The end of ${logFile}:\n${tail}`, { cause });
  }
  return stop;
}
