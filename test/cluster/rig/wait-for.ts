import { setTimeout as sleep } from 'node:timers/promises';

export interface WaitOptions {
  /** @default - three minutes */
  readonly timeoutMs?: number;
  /** @default 500 */
  readonly intervalMs?: number;
}

type Falsy = false | 0 | '' | null | undefined;

/** Polls until the probe returns something truthy, and returns that. A probe that throws ends the wait at once. */
export async function waitFor<T>(
  description: string,
  probe: () => T | Promise<T>,
  { timeoutMs = 180_000, intervalMs = 500 }: WaitOptions = {},
): Promise<Exclude<T, Falsy>> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    const result = await probe();
    if (result) return result as Exclude<T, Falsy>;
    if (Date.now() >= deadline) throw new Error(`Timed out after ${timeoutMs / 1000} s waiting for ${description}`);
    await sleep(intervalMs);
  }
}
