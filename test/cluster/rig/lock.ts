import { spawn } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { progress } from './progress';
import { interruption } from './runner/interruption';

/** Does the work while holding a folder's lock. The kernel frees the lock even if this process is killed. */
export async function withLock<T>(folder: string, waitingMessage: string, work: () => Promise<T>): Promise<T> {
  mkdirSync(folder, { recursive: true });
  // Node has no flock(2). `cat` starts once the lock is held, echoes a line to say so, and ends with its input.
  const holder = spawn('flock', [folder, 'cat'], { stdio: ['pipe', 'pipe', 'inherit'], detached: true });
  const notice = setTimeout(() => progress(waitingMessage), 1000);
  try {
    await new Promise((resolve, reject) => {
      interruption.throwIfAborted();
      interruption.addEventListener('abort', () => reject(interruption.reason));
      holder.on('error', reject).on('exit', () => reject(new Error(`Could not lock ${folder}`)));
      holder.stdout.once('data', resolve);
      holder.stdin.on('error', reject).write('\n');
    });
    clearTimeout(notice);
    return await work();
  } finally {
    clearTimeout(notice);
    holder.stdin.end();
    holder.kill();
  }
}
