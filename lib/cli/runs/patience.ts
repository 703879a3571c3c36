import { setTimeout as sleep } from 'node:timers/promises';
import { CliError, errorLine } from '../errors';
import { isTransient } from '../http';
import type { KubernetesClient } from '../kubernetes/client';
import type { Progress } from '../terminal';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;
const LONGEST_OUTAGE_MS = 10 * 60 * 1000;

/** Repeats a step until it gives a value, through dropped connections and a server that is away. */
export async function keepTrying<T>(
  client: KubernetesClient,
  terminal: Progress,
  step: (progressed: () => void) => Promise<T | undefined>,
  timeoutSeconds = Infinity,
): Promise<T | undefined> {
  const { signal } = terminal;
  const deadline = Date.now() + timeoutSeconds * 1000;
  let outageSince: number | undefined;
  const progressed = (): void => (outageSince = undefined);
  for (let pause = FIRST_PAUSE_MS; !signal.aborted; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      const result = await step(progressed);
      if (result !== undefined) return result;
      progressed();
    } catch (error) {
      if (signal.aborted) break;
      if (!isTransient(error)) throw error;
      if (outageSince === undefined) terminal.err(`${errorLine(error)} Trying again.`);
      if (Date.now() - (outageSince ??= Date.now()) > LONGEST_OUTAGE_MS) throw error;
    }
    if (Date.now() >= deadline) return undefined;
    await sleep(Math.min(pause, deadline - Date.now()), undefined, { signal }).catch(() => undefined);
  }
  throw new CliError(client.place, 'the wait was interrupted', 'See how things stand with "openflow status".');
}
