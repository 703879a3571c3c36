import { isPlainObject } from '../core/util/json';
import { Labels } from '../core/model/labels';
import { RUN_HASH } from '../core/model/run-hash';

const MASK = '<run-hash>';
const HASH = new RegExp(`^[0-9a-f]{${RUN_HASH.length}}$`);

/** The values of the run label, at any depth: a workload with a stable name has it on its pods alone. */
export function runHashesIn(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, field]) =>
    key === Labels.RUN && typeof field === 'string' && HASH.test(field) ? [field] : runHashesIn(field),
  );
}

/** Masks data, not YAML text, in which a hash is quoted or not depending on its digits. */
export function withHashesMasked(value: unknown, hashes: ReadonlySet<string>): unknown {
  const masked = (each: unknown): unknown => withHashesMasked(each, hashes);
  if (typeof value === 'string') return [...hashes].reduce((text, hash) => text.replaceAll(hash, MASK), value);
  if (Array.isArray(value)) return value.map(masked);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, masked(field)]));
}
