import { digest } from '../util/json';

/** Stands for the run's hash until the objects that it is computed from are final. It has the same length. */
export const RUN_HASH = '0run0hash0';

/** The annotation on the objects of a pinned run, with its run id. */
export const PINNED_TO = 'openflow/pinned-to';

/** The hash of whatever a run sees. Changing what goes in here reruns every user's jobs. */
export function runHash(seen: unknown): string {
  return digest(JSON.stringify(seen), RUN_HASH.length);
}

export function withRunHash<T>(document: T, hash: string): T {
  if (typeof document === 'string') return document.replaceAll(RUN_HASH, hash) as T;
  if (typeof document !== 'object' || document === null) return document;
  if (Array.isArray(document)) return document.map((item: unknown) => withRunHash(item, hash)) as T;
  const copy: Record<string, unknown> = {};
  for (const key in document) copy[withRunHash<string>(key, hash)] = withRunHash(document[key], hash);
  return copy as T;
}
