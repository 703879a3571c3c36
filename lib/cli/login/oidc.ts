import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import type { RequestOptions } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseDocument } from 'yaml';
import { decodeSettings } from '../../core/files/decode';
import { agentFor } from '../agents';
import { CliError } from '../errors';
import { hasStatus, Server, StatusError } from '../http';
import { hasExpired, issuedOnce, LOGIN_FIX, type Issued, type Login } from './issued';
import { CHECK_FIX, pemOf, type Context, type Entry, type User } from './kubeconfig';

type Settings = Readonly<Record<string, string | undefined>>;

const LOCK_TRIES = 20;

function expiryOf(token = ''): number {
  try {
    const { exp } = JSON.parse(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString()) as { exp?: number };
    return (exp ?? 0) * 1000;
  } catch {
    return 0;
  }
}

/** Changes these settings alone, under the lock file that kubectl uses. */
async function store({ file, name }: Entry<User>, settings: Settings): Promise<void> {
  const lock = `${file}.lock`;
  for (let tries = 1; ; tries++) {
    try {
      writeFileSync(lock, '', { flag: 'wx' });
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST' || tries === LOCK_TRIES) throw error;
      await sleep(50);
    }
  }
  try {
    const text = decodeSettings(readFileSync(file));
    const document = parseDocument(text, { merge: true });
    const at = (document.toJS() as { users: { name: string }[] }).users.findIndex((user) => user.name === name);
    for (const [key, value] of Object.entries(settings))
      document.setIn(['users', at, 'user', 'auth-provider', 'config', key], value);
    const isJson = text.trimStart().startsWith('{');
    writeFileSync(file, isJson ? `${JSON.stringify(document, undefined, 2)}\n` : document.toString({ lineWidth: 0 }));
  } finally {
    rmSync(lock);
  }
}

async function refresh({ place, user }: Context, settings: Settings, login: Login): Promise<Issued> {
  const { 'client-id': id = '', 'client-secret': secret = '', 'refresh-token': refreshToken } = settings;
  if (!refreshToken) throw new CliError(place, 'its id-token has expired, and it has no refresh-token', LOGIN_FIX);
  // Unlike the other paths, kubectl takes this one from the working directory.
  const ca = pemOf(place, { name: '', file: '', fields: settings }, 'idp-certificate-authority');
  const ask = (address: unknown, form?: Record<string, string>, more?: RequestOptions): ReturnType<Server['json']> => {
    if (typeof address !== 'string' || !/^https?:\/\//.test(address) || !URL.canParse(address))
      throw new CliError(place, 'its idp-issuer-url does not lead to a token endpoint', CHECK_FIX);
    const { origin, search, pathname } = new URL(address);
    const url = new URL(origin + search);
    const server = new Server({
      name: 'the identity provider',
      url,
      options: { ca, allowPartialTrustChain: true, agent: agentFor(url, login.process.env), ...more },
      addressFix: 'Check idp-issuer-url in the kubeconfig.',
      accessFix: LOGIN_FIX,
      timeoutSeconds: login.timeoutSeconds,
      timeoutFlag: null,
      // A refresh token may work only once, so its answer is awaited and stored even if the caller has given up.
      signal: new AbortController().signal,
    });
    const contentType = 'application/x-www-form-urlencoded';
    return server.json(pathname, {}, form && { method: 'POST', contentType, body: new URLSearchParams(form) });
  };

  const issuer = (settings['idp-issuer-url'] ?? '').replace(/\/$/, '');
  const { token_endpoint: endpoint } = await ask(`${issuer}/.well-known/openid-configuration`);
  const grant = { grant_type: 'refresh_token', refresh_token: refreshToken };
  const answer = await ask(endpoint, grant, { auth: `${encodeURIComponent(id)}:${encodeURIComponent(secret)}` })
    .catch((error: unknown) => {
      // Some providers take the client's name and secret only in the form.
      if (!hasStatus(error, 400, 401, 403)) throw error;
      return ask(endpoint, { ...grant, client_id: id, ...(secret && { client_secret: secret }) });
    })
    .catch((error: unknown) => {
      // Its words may repeat the form.
      if (!(error instanceof StatusError)) throw error;
      throw new CliError(place, `the identity provider refused the refresh-token (HTTP ${error.status})`, LOGIN_FIX);
    });
  const { id_token: token, refresh_token: next } = answer as Settings;
  if (!token) throw new CliError(place, 'the identity provider gave no id_token', 'Log in with the scope openid.');
  await store(user, { 'id-token': token, 'refresh-token': next || refreshToken }).catch(
    ({ code = 'it is not plain YAML' }: NodeJS.ErrnoException) =>
      login.process.err(
        `Note: The new tokens cannot be stored in ${user.file} (${code}). You may have to log in again.`,
      ),
  );
  return { token, expires: expiryOf(token) };
}

/** The ID token of `auth-provider: oidc`. One that has expired is refreshed, and stored as kubectl stores it. */
export async function oidcCredentials(context: Context, settings: Settings, login: Login): Promise<Issued> {
  const token = settings['id-token'];
  return hasExpired(expiryOf(token)) ? issuedOnce(settings, login, () => refresh(context, settings, login)) : { token };
}
