const HEARTBEAT_MS = 30_000;

export function progress(message: string): void {
  console.error(`[cluster] ${message}`);
}

/** Announces a slow piece of work, shows that it is still going, and says how long it took. */
export async function step<T>(title: string, work: () => Promise<T>): Promise<T> {
  const start = Date.now();
  const elapsed = () => `${((Date.now() - start) / 1000).toFixed(1)} s`;
  progress(`${title} ...`);
  const heartbeat = setInterval(() => progress(`${title} ... ${elapsed()}`), HEARTBEAT_MS);
  try {
    const result = await work();
    progress(`${title}: done in ${elapsed()}`);
    return result;
  } finally {
    clearInterval(heartbeat);
  }
}
