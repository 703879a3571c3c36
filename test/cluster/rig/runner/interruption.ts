import { setMaxListeners } from 'node:events';

const controller = new AbortController();

/** Aborted by Ctrl-C or a request to end, so that work unwinds through its `finally` blocks. */
export const interruption = controller.signal;
setMaxListeners(0, interruption);

export function watchForInterruption(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => controller.abort());
}
