import { digest } from '../../core/util/json';
import type { Terminal } from '../terminal';

export type Process = Pick<Terminal, 'env' | 'signal' | 'err' | 'ask'>;

export interface Login {
  readonly process: Process;
  /** For each request, and for a plugin that nobody can answer. */
  readonly timeoutSeconds: number;
  /** The server has refused the last credentials, so they are not used again. */
  readonly refused?: boolean;
}

/** What a plugin or an identity provider gives. */
export interface Issued {
  readonly token?: string;
  readonly cert?: string | Buffer;
  readonly key?: string | Buffer;
  /** In epoch milliseconds. Without it, they last until the server refuses them. */
  readonly expires?: number;
}

export const LOGIN_FIX = 'Log in again, and check with "kubectl auth whoami".';

const EXPIRY_MARGIN_MS = 10_000;

export const hasExpired = (expires = Infinity): boolean => expires < Date.now() + EXPIRY_MARGIN_MS;

const known = new Map<string, { readonly pending: Promise<Issued>; issued?: Issued }>();

/** Credentials are kept in memory while they last, and launches that start together share one sign-in. */
export function issuedOnce(settings: unknown, { refused }: Login, obtain: () => Promise<Issued>): Promise<Issued> {
  const key = digest(JSON.stringify(settings), 64);
  for (const [each, { issued }] of known)
    if (issued && (hasExpired(issued.expires) || (refused && each === key))) known.delete(each);
  const entry = known.get(key) ?? { pending: obtain() };
  known.set(key, entry);
  entry.pending.then(
    (issued) => (entry.issued = issued),
    () => known.delete(key),
  );
  return entry.pending;
}
