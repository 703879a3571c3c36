import { existsSync } from 'node:fs';
import type { RequestOptions } from 'node:https';
import { isIP } from 'node:net';
import { checkServerIdentity } from 'node:tls';
import { decodeSettings } from '../../core/files/decode';
import { agentFor } from '../agents';
import { CliError } from '../errors';
import { LOGIN_FIX, type Issued, type Login } from './issued';
import {
  CHECK_FIX,
  findContext,
  pathIn,
  pemOf,
  readBytes,
  type Context,
  type KubeconfigChoice,
  type User,
} from './kubeconfig';
import type * as Oidc from './oidc';
import type * as Plugins from './plugin';

export interface ApiAccess {
  readonly url: URL;
  readonly options: RequestOptions;
  readonly context: string;
  /** The context's namespace, if it has one. */
  readonly namespace?: string;
}

function urlOf({ place, cluster: { fields } }: Context): URL {
  const { server = '' } = fields;
  if (!/^https?:\/\//.test(server) || !URL.canParse(server))
    throw new CliError(place, 'it has no server URL', 'Set it with "kubectl config set-cluster".');
  if (server.startsWith('http:') && !fields['insecure-skip-tls-verify'])
    throw new CliError(place, 'it uses plain HTTP', 'Use https, or allow it with insecure-skip-tls-verify: true.');
  return new URL(server);
}

function trustOf({ place, cluster }: Context): RequestOptions {
  const { 'tls-server-name': name, 'insecure-skip-tls-verify': insecure } = cluster.fields;
  return {
    ca: pemOf(place, cluster, 'certificate-authority'),
    // As in Go, the authority may be an intermediate one.
    allowPartialTrustChain: true,
    ...(insecure === true && { rejectUnauthorized: false }),
    // TLS cannot send an address as the server's name.
    ...(name &&
      (isIP(name) ? { checkServerIdentity: (_, cert) => checkServerIdentity(name, cert) } : { servername: name })),
  };
}

function tokenOf({ place, user }: Context): string | undefined {
  const { token, tokenFile = user.fields['token-file'] } = user.fields;
  const path = tokenFile && pathIn(user, tokenFile);
  // With both, the file has the newer token.
  if (!path || (token && !existsSync(path))) return token?.trim();
  const inFile = decodeSettings(readBytes(place, path)).trim() || token;
  if (!inFile) throw new CliError(place, `its tokenFile ${path} is empty`, LOGIN_FIX);
  return inFile;
}

/* eslint-disable @typescript-eslint/no-require-imports -- A launch with a token or a certificate starts sooner. */
async function credentialsOf(context: Context, login: Login): Promise<Issued> {
  const { place, user } = context;
  const { exec, username, 'auth-provider': provider } = user.fields;
  const token = tokenOf(context);
  const own = { token, cert: pemOf(place, user, 'client-certificate'), key: pemOf(place, user, 'client-key') };
  if (token || username) return own;
  if (exec && !own.cert) return (require('./plugin') as typeof Plugins).pluginCredentials(context, exec, login);
  if (!provider) return own;
  if (provider.name !== 'oidc') {
    const stored = provider.config?.['access-token'];
    if (stored) return { ...own, token: stored };
    const fix = 'Use a credential plugin, such as gke-gcloud-auth-plugin or kubelogin.';
    throw new CliError(place, `kubectl no longer has its auth-provider, ${provider.name}`, fix);
  }
  return {
    ...own,
    ...(await (require('./oidc') as typeof Oidc).oidcCredentials(context, provider.config ?? {}, login)),
  };
}
/* eslint-enable @typescript-eslint/no-require-imports */

function impersonation(place: string, user: User): Record<string, string | string[]> {
  // A header's name cannot hold what encodeURIComponent escapes, nor a bracket.
  const escaped = (key: string): string => encodeURIComponent(key).replaceAll('(', '%28').replaceAll(')', '%29');
  const headers = Object.entries({
    User: user.as,
    Uid: user['as-uid'],
    Group: user['as-groups'],
    ...Object.fromEntries(
      Object.entries(user['as-user-extra'] ?? {}).map(([key, all]) => [`Extra-${escaped(key)}`, all]),
    ),
  }).filter(([, value]) => value?.length);
  if (headers.length > 0 && !user.as)
    throw new CliError(place, 'it has as-uid, as-groups or as-user-extra without as', 'Name the user to act as.');
  // Node sends each character of a header as one byte.
  const bytes = (text: string): string => Buffer.from(text).toString('latin1');
  return Object.fromEntries(headers.map(([key, value = []]) => [`Impersonate-${key}`, [value].flat().map(bytes)]));
}

async function accessOf(context: Context, login: Login): Promise<ApiAccess> {
  const { place, cluster, user } = context;
  const url = urlOf(context);
  const { username, password } = user.fields;
  const acting = impersonation(place, user.fields);
  const route = { ...trustOf(context), agent: agentFor(url, login.process.env, cluster.fields['proxy-url']) };
  const { token, cert, key } = await credentialsOf(context, login);
  const headers = { ...acting, ...(token && { Authorization: `Bearer ${token}` }) };
  const options = { ...route, cert, key, headers, ...(username && { auth: `${username}:${password ?? ''}` }) };
  return { url, options, context: context.name, namespace: context.namespace || undefined };
}

/** The API server's address and credentials, found as kubectl finds them. */
export function apiAccess(choice: KubeconfigChoice, login: Login): Promise<ApiAccess> {
  const { env, signal } = login.process;
  let interrupt = (): void => undefined;
  return new Promise<ApiAccess>((resolve, reject) => {
    const context = findContext(choice, env);
    interrupt = () => reject(new CliError(context.place, 'interrupted while logging in', 'Run the command again.'));
    if (signal.aborted) return interrupt();
    signal.addEventListener('abort', interrupt);
    // Node's own message would quote the value.
    const mistyped = (): CliError => new CliError(context.place, 'one of its fields has the wrong type', CHECK_FIX);
    accessOf(context, login).then(resolve, (error: unknown) => reject(error instanceof CliError ? error : mistyped()));
  }).finally(() => signal.removeEventListener('abort', interrupt));
}
