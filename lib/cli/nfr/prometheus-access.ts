import { readFileSync } from 'node:fs';
import type { RequestOptions } from 'node:https';
import { unescape } from 'node:querystring';
import { decodeSettings } from '../../core/files/decode';
import { agentFor } from '../agents';
import { CliError, messageOf } from '../errors';
import { Server } from '../http';
import type { Terminal } from '../terminal';
import { BASIC_AUTH_VARIABLE, TOKEN_VARIABLE } from './help';
import type { NfrOptions } from './options';

function bearer(place: string, text: string): RequestOptions {
  const token = text.trim();
  if (!/^[!-~]+$/.test(token)) throw new CliError(place, 'it holds no usable token', 'Put only the token in it.');
  return { headers: { authorization: `Bearer ${token}` } };
}

function readToken(file: string): string {
  try {
    return decodeSettings(readFileSync(file));
  } catch (error) {
    // The path is left out, in case the token itself was passed.
    const cause = `the file cannot be read (${(error as NodeJS.ErrnoException).code ?? messageOf(error)})`;
    throw new CliError('--token-file', cause, 'Give the path of a file that holds the token.');
  }
}

function credentials(url: URL, tokenFile: string | undefined, env: Terminal['env']): RequestOptions {
  const inUrl = url.username !== '' || url.password !== '';
  const { [TOKEN_VARIABLE]: token, [BASIC_AUTH_VARIABLE]: basic } = env;
  if (inUrl && tokenFile) throw new CliError('--token-file', 'the URL has credentials too', 'Give one of the two.');
  if (tokenFile) return bearer('--token-file', readToken(tokenFile));
  if (inUrl) return { auth: `${unescape(url.username)}:${unescape(url.password)}` };
  if (token && basic) throw new CliError(TOKEN_VARIABLE, `${BASIC_AUTH_VARIABLE} is set too`, 'Unset one of them.');
  return token ? bearer(TOKEN_VARIABLE, token) : basic ? { auth: basic } : {};
}

/** Made for each poll, so that a rotated token is picked up. */
export function prometheusServer(url: URL, options: NfrOptions, { env, signal }: Terminal): Server {
  return new Server({
    name: 'Prometheus',
    url: new URL(url.origin + url.pathname + url.search),
    options: { ...credentials(url, options.tokenFile, env), agent: agentFor(url, env) },
    addressFix: 'Check that --prometheus is the base URL of a running Prometheus.',
    accessFix: `Give credentials that may query, with --token-file, ${TOKEN_VARIABLE} or ${BASIC_AUTH_VARIABLE}.`,
    timeoutSeconds: options.timeoutSeconds,
    signal,
  });
}
