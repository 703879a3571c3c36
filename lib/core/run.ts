import { digest } from './json';

/** Stands for the run's hash until the objects that it is computed from are final. It has the same length. */
export const RUN_HASH = '0run0hash0';

/** The annotation on the objects of a pinned run, with its run id. */
export const PINNED_TO = 'openflow/pinned-to';

/** The hash of whatever a run sees. Changing what goes in here reruns every user's jobs. */
export function runHash(seen: unknown): string {
  return digest(JSON.stringify(seen), RUN_HASH.length);
}

export function withRunHash<T>(document: T, hash: string): T {
  const text = JSON.stringify(document);
  return text.includes(RUN_HASH) ? (JSON.parse(text.replaceAll(RUN_HASH, hash)) as T) : document;
}
