/** @needs control-plane */
// Only kubectl is used of it. It and `openflow status` call the same server, which must see the same caller.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parse, stringify } from 'yaml';
import { programPath, scratchDir } from '../rig/context';
import { FAR_FUTURE, jwt, startServers, THIS_HOST } from './login-servers';

jest.setTimeout(60_000);

const V1 = 'client.authentication.k8s.io/v1';
const TOKEN = { token: 's3cret' };
const BEARER = { authorization: 'Bearer s3cret' };

/** It notes what it was given, and prints its first argument. */
const PLUGIN = `#!/bin/sh
printf %s "$KUBERNETES_EXEC_INFO" > "$HOME/exec-info"
echo "Sign in as $WHO" >&2
if [ -t 0 ]; then read -r typed; fi
printf %s "$1" | sed "s/TYPED/$typed/"
exit \${2:-0}
`;

let home: string;
let folder: string;
let servers: Awaited<ReturnType<typeof startServers>>;

const inFolder = (name: string) => join(folder, name);
const read = (name: string) => readFileSync(inFolder(name), 'utf8');
const data = (name: string) => readFileSync(inFolder(name), 'base64');

beforeAll(async () => {
  home = scratchDir('login');
  folder = join(home, '.kube');
  mkdirSync(inFolder('bin'), { recursive: true });
  writeFileSync(inFolder('bin/plugin'), PLUGIN, { mode: 0o755 });
  writeFileSync(inFolder('token'), 'from-file\n');
  servers = await startServers(folder);
});

afterAll(() => servers.stop());

interface Way {
  user?: object;
  cluster?: object;
  env?: Record<string, string>;
  flags?: string[];
  /** More kubeconfigs, by their path from the usual one. */
  files?: Record<string, object>;
  /** What someone types at a terminal. Without it there is none. */
  typed?: string;
  busy?: number;
}

function config({ user = TOKEN, cluster }: Way) {
  const usual = { server: `https://127.0.0.1:${servers.port}`, 'certificate-authority': 'ca.crt' };
  return {
    apiVersion: 'v1',
    kind: 'Config',
    'current-context': 'main',
    contexts: [{ name: 'main', context: { cluster: 'c', user: 'u' } }],
    clusters: [{ name: 'c', cluster: { ...usual, ...cluster } }],
    users: [{ name: 'u', user }],
  };
}

async function call(command: string[], way: Way) {
  Object.assign(servers, { calls: [], refreshes: [], busy: way.busy ?? 0 });
  const execInfo = join(home, 'exec-info');
  rmSync(execInfo, { force: true });
  for (const [name, content] of Object.entries({ config: config(way), ...way.files }))
    writeFileSync(inFolder(name), `# Mine\n${stringify(content)}`, { mode: 0o600 });

  const words = [...command, ...(way.flags ?? [])];
  const atTerminal = ['script', '-qec', words.map((word) => `'${word}'`).join(' '), '/dev/null'];
  const [program, ...args] = way.typed ? atTerminal : words;
  const env = { HOME: home, PATH: [inFolder('bin'), process.env.PATH].join(delimiter), ...way.env };
  const { ok, output } = await new Promise<{ ok: boolean; output: string }>((resolve) => {
    const child = execFile(program!, args, { env, cwd: home, timeout: 15_000 }, (error, out, err) =>
      resolve({ ok: !error, output: out + err }),
    );
    if (way.typed) child.stdin!.write(`${way.typed}\n`);
  });
  const seen = {
    ok,
    callers: [...new Set(servers.calls.map((each) => JSON.stringify(each)))].map((each) => JSON.parse(each)),
    execInfo: existsSync(execInfo) ? JSON.parse(readFileSync(execInfo, 'utf8')) : undefined,
    prompt: /Sign in as ?\w*/.exec(output)?.[0].trim(),
    refreshes: servers.refreshes,
    stored: parse(read('config')).users[0].user['auth-provider'],
  };
  return { seen, output };
}

/** What the CLI did, once kubectl has done the same. */
async function agreed(way: Way) {
  const kubectl = await call([programPath('kubectl'), 'get', '--raw', '/api/v1/pods'], way);
  const main = join(__dirname, '../../../lib/cli/main.ts');
  const ours = await call([process.execPath, '--require', require.resolve('tsx/cjs'), main, 'status'], way);
  expect({ ...ours.seen, output: ours.output }).toEqual({ ...kubectl.seen, output: expect.any(String) });
  expect(ours.output).not.toContain('s3cret');
  return { ...ours.seen, output: ours.output };
}

const answer = (status: object, apiVersion = V1) => JSON.stringify({ kind: 'ExecCredential', apiVersion, status });
const plugin = (more: object = {}) => ({
  exec: { apiVersion: V1, command: 'plugin', args: [answer(TOKEN)], interactiveMode: 'IfAvailable', ...more },
});
const oidc = (more: object = {}, style = 'header') => ({
  'auth-provider': {
    name: 'oidc',
    config: {
      'idp-issuer-url': `https://127.0.0.1:${servers.port}/idp/${style}`,
      'idp-certificate-authority-data': data('ca.crt'),
      'client-id': 'cli',
      'client-secret': 's3cret/+',
      'id-token': jwt('old', 1),
      'refresh-token': 's3cret-refresh',
      ...more,
    },
  },
});
const ALICE = { 'client-certificate': 'alice.crt', 'client-key': 'alice.key' };
const FRESH = { authorization: `Bearer ${jwt('fresh', FAR_FUTURE)}` };
const at = (host: string) => ({ server: `https://${host}:${servers.port}` });
const behindProxy = (env: Record<string, string> = {}) => ({
  cluster: at(THIS_HOST),
  env: { HTTPS_PROXY: `http://${servers.httpProxy}`, ...env },
});

// prettier-ignore
test.each<[string, () => Way, object]>([
  ['a token', () => ({}), BEARER],
  ['a tokenFile', () => ({ user: { tokenFile: 'token' } }), { authorization: 'Bearer from-file' }],
  ['a tokenFile beside a token', () => ({ user: { ...TOKEN, tokenFile: 'token' } }), { authorization: 'Bearer from-file' }],
  ['a password', () => ({ user: { username: 'me', password: 'pw' } }), { authorization: 'Basic bWU6cHc=' }],
  ['a certificate in files', () => ({ user: ALICE }), { certificate: 'alice' }],
  ['a certificate in the kubeconfig', () => ({
    user: { 'client-certificate-data': data('alice.crt'), 'client-key-data': data('alice.key') },
    cluster: { 'certificate-authority': undefined, 'certificate-authority-data': data('ca.crt') },
  }), { certificate: 'alice' }],
  ['an intermediate authority', () => ({ cluster: { 'certificate-authority': 'intermediate.crt' } }), BEARER],
  ['tls-server-name', () => ({ cluster: { ...at('localhost'), 'tls-server-name': 'api.test' } }), BEARER],
  ['an address as tls-server-name', () => ({ cluster: { ...at('localhost'), 'tls-server-name': '127.0.0.1' } }), BEARER],
  ['insecure-skip-tls-verify', () => ({ cluster: { 'certificate-authority': undefined, 'insecure-skip-tls-verify': true } }), BEARER],
  ['impersonation', () => ({
    user: { ...TOKEN, as: 'bob', 'as-uid': '7', 'as-groups': ['a, b', '数据'], 'as-user-extra': { 'x.io/(scope)': ['1', '2'] } },
  }), {
    ...BEARER,
    'impersonate-user': ['bob'],
    'impersonate-uid': ['7'],
    'impersonate-group': ['a, b', Buffer.from('数据').toString('latin1')],
    'impersonate-extra-x.io%2f%28scope%29': ['1', '2'],
  }],
  ['a plugin beside the kubeconfig', () => ({ user: plugin({ command: './bin/plugin' }) }), BEARER],
  ['a plugin of v1beta1', () => ({
    user: plugin({ apiVersion: `${V1}beta1`, args: [answer(TOKEN, `${V1}beta1`)], interactiveMode: undefined }),
  }), BEARER],
  ['a plugin that gives a certificate', () => ({
    user: plugin({ args: [answer({ clientCertificateData: read('alice.crt'), clientKeyData: read('alice.key') })] }),
  }), { certificate: 'alice' }],
  ['a plugin that asks at the terminal', () => ({
    user: plugin({ args: [answer({ token: 'TYPED' })], interactiveMode: 'Always' }), typed: 'code',
  }), { authorization: 'Bearer code' }],
  ['a plugin that may not ask', () => ({ user: plugin({ interactiveMode: 'Never' }), typed: 'code' }), BEARER],
  ['a certificate beside a plugin', () => ({ user: { ...ALICE, ...plugin() } }), { certificate: 'alice' }],
  ['a valid OIDC token', () => ({ user: oidc({ 'id-token': jwt('fresh', FAR_FUTURE) }) }), FRESH],
  ['an OIDC provider that wants the secret in the form', () => ({ user: oidc({}, 'form') }), FRESH],
  ['a list in KUBECONFIG', () => ({
    user: ALICE,
    files: { 'bin/first': { users: [{ name: 'u', user: { tokenFile: '../token' } }] }, last: { 'current-context': 'x' } },
    env: { KUBECONFIG: ['absent', 'bin/first', 'config', 'last'].map((name) => `.kube/${name}`).join(delimiter) },
  }), { authorization: 'Bearer from-file' }],
  ['--kubeconfig and --context', () => ({
    files: { other: { ...config({ user: ALICE }), 'current-context': 'x' } },
    env: { KUBECONFIG: inFolder('config') },
    flags: ['--kubeconfig', '.kube/other', '--context', 'main'],
  }), { certificate: 'alice' }],
  ['HTTPS_PROXY', () => ({ ...behindProxy(), user: ALICE }), { certificate: 'alice', proxy: 'http' }],
  ['https_proxy with an account and no scheme', () => behindProxy({ HTTPS_PROXY: '', https_proxy: `me:p%40ss@${servers.httpProxy}` }), { ...BEARER, proxy: 'http me:p@ss' }],
  ['HTTPS_PROXY and a server on loopback', () => ({ ...behindProxy(), cluster: {} }), BEARER],
  ['a range in NO_PROXY', () => behindProxy({ NO_PROXY: `.test, ${THIS_HOST}/30` }), BEARER],
  ['another port in NO_PROXY', () => behindProxy({ no_proxy: `${THIS_HOST}:1` }), { ...BEARER, proxy: 'http' }],
  ['a SOCKS proxy-url, whatever the variables say', () => ({
    ...behindProxy({ NO_PROXY: '*' }), cluster: { 'proxy-url': `socks5://${servers.socksProxy}` },
  }), { ...BEARER, proxy: 'socks' }],
  ['a proxy-url with TLS', () => ({
    cluster: { 'proxy-url': `https://${servers.httpsProxy}` },
  }), { ...BEARER, proxy: 'https' }],
  ['a 429 with Retry-After', () => ({ busy: 1 }), BEARER],
])('with %s, the server sees the same caller', async (_, way, caller) => {
  const { ok, callers } = await agreed(way());
  expect({ ok, callers }).toEqual({ ok: true, callers: [caller] });
});

test('a plugin gets the same KUBERNETES_EXEC_INFO and variables, and its prompt is shown', async () => {
  const extensions = [{ name: 'client.authentication.k8s.io/exec', extension: { audience: 'data' } }];
  const user = plugin({ provideClusterInfo: true, env: [{ name: 'WHO', value: 'alice' }] });
  expect(await agreed({ user, cluster: { extensions, 'tls-server-name': 'api.test' } })).toMatchObject({
    callers: [BEARER],
    prompt: 'Sign in as alice',
    execInfo: { spec: { interactive: false, cluster: { config: { audience: 'data' } } } },
  });
});

test('an expired OIDC token is refreshed once, and the new tokens are stored', async () => {
  expect(await agreed({ user: oidc() })).toMatchObject({
    callers: [FRESH],
    refreshes: [{ grant_type: 'refresh_token' }],
    stored: { config: { 'refresh-token': 's3cret-next' } },
  });
  expect(read('config')).toContain('# Mine');
  expect(statSync(inFolder('config')).mode & 0o777).toBe(0o600);
  expect(existsSync(inFolder('config.lock'))).toBe(false);
});

// prettier-ignore
test.each<[string, () => Way, string]>([
  ['another authority', () => ({ cluster: { 'certificate-authority': 'stranger.crt' } }), 'certificate'],
  ['another name, behind a proxy', () => ({ cluster: { ...at('localhost'), 'proxy-url': `http://${servers.httpProxy}` } }), 'altnames'],
  ['a proxy that refuses', () => behindProxy({ HTTPS_PROXY: `http://nobody:s3cret@${servers.httpProxy}` }), 'through the proxy 127.0.0.1'],
  ['a missing tokenFile', () => ({ user: { tokenFile: 'absent' } }), 'absent (ENOENT)'],
  ['groups without a user', () => ({ user: { ...TOKEN, 'as-groups': ['a'] } }), 'without as'],
  ['a missing plugin', () => ({ user: plugin({ command: './absent', installHint: 'Ask Bob.' }) }), 'Ask Bob.'],
  ['a plugin that fails', () => ({ user: plugin({ args: [answer(TOKEN), '3'] }) }), 'ended with 3'],
  ['a plugin that prints a bare token', () => ({ user: plugin({ args: ['s3cret'] }) }), 'other than JSON'],
  ['a plugin of another version', () => ({ user: plugin({ args: [answer(TOKEN, `${V1}beta1`)] }) }), 'does not answer in'],
  ['a plugin that needs a terminal', () => ({ user: plugin({ interactiveMode: 'Always' }) }), 'needs a terminal'],
  ['a revoked refresh token', () => ({ user: oidc({ 'refresh-token': 's3cret-revoked' }) }), 'refused the refresh-token'],
  ['the auth-provider gcp', () => ({ user: { 'auth-provider': { name: 'gcp' } } }), 'gke-gcloud-auth-plugin'],
])('with %s, neither calls the server', async (_, way, message) => {
  expect(await agreed(way())).toMatchObject({ ok: false, callers: [], output: expect.stringContaining(message) });
});
