// test/cluster/places/login.test.ts compares the ways to log in with kubectl. These are what it cannot show.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { proxyFromEnv } from '../../lib/cli/agents';
import { KubernetesClient } from '../../lib/cli/kubernetes/client';
import { apiAccess } from '../../lib/cli/login/access';
import { reply, serve, tempFile, TOKEN, type Handler } from './support';

let mockPod: Record<string, string> = {};
jest.mock('node:fs', () => {
  const fs = jest.requireActual('node:fs');
  const inPod = (path: unknown) => /^\/var\/run\/secrets\/kubernetes.io\/serviceaccount\/(.*)/.exec(`${path}`)?.[1];
  return {
    ...fs,
    existsSync: (path: string) => (inPod(path) ? inPod(path)! in mockPod : fs.existsSync(path)),
    readFileSync: (path: string, encoding?: string) =>
      inPod(path) ? (encoding ? String : Buffer.from)(mockPod[inPod(path)!]!) : fs.readFileSync(path, encoding),
  };
});
jest.setTimeout(30_000);

const PODS = { kind: 'PodList', items: [] };
const config = (server: string, user: object, cluster: object = {}) =>
  tempFile(
    JSON.stringify({
      'current-context': 'main',
      contexts: [{ name: 'main', context: { cluster: 'c', user: 'u' } }],
      clusters: [{ name: 'c', cluster: { server, 'insecure-skip-tls-verify': true, ...cluster } }],
      users: [{ name: 'u', user }],
    }),
  );
const processOf = (more: object = {}) => ({ env: {}, signal: new AbortController().signal, err: () => {}, ...more });
const connect = (kubeconfig: string, timeoutSeconds = 20, more?: object) =>
  KubernetesClient.connect({ kubeconfig, timeoutSeconds, accessFix: '' }, processOf(more));
const list = async (client: Promise<KubernetesClient>) => (await client).list('Pod', 'data', {});
const listFrom = async (handler: Handler, seconds?: number) => list(connect(config(await serve(handler), {}), seconds));

test.each([
  ['api.corp.test', 'corp.test', false],
  ['corp.test', 'CORP.test', false],
  ['api.corp.test', 'other, *.corp.test', false],
  ['corp.test', '.corp.test', true],
  ['notcorp.test', 'corp.test', true],
  ['corp.test', 'corp.test:443', false],
  ['corp.test:6443', 'corp.test:443', true],
  ['corp.test', '*', false],
  ['corp.test.', ',', true],
  ['192.0.2.7', '192.0.2.0/24', false],
  ['192.0.2.7', '192.0.2.0/99,2.7,192.0.2.8', true],
  ['[2001:db8::1]', '2001:db8::/32', false],
  ['[2001:db8::1]:6443', '[2001:db8:0::1]:6443', false],
  ['[::1]', '', false],
  ['localhost', '', false],
])('%s with NO_PROXY=%s uses the proxy: %s', (host, NO_PROXY, uses) => {
  expect(!!proxyFromEnv(new URL(`https://${host}`), { HTTPS_PROXY: 'proxy.test', NO_PROXY })).toBe(uses);
});

test('a proxy that never answers is within the time limit', async () => {
  const proxy = createServer((socket) => setTimeout(() => socket.destroy(), 2000));
  await new Promise<void>((resolve) => proxy.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${(proxy.address() as { port: number }).port}`;
  await expect(list(connect(config(url, {}, { 'proxy-url': url }), 0.2))).rejects.toThrow('within 0.2s');
  await new Promise((resolve) => proxy.close(resolve));
});

test('in a pod, its ServiceAccount is used unless a context is chosen', async () => {
  mockPod = { token: `${TOKEN}\n`, 'ca.crt': 'authority', namespace: 'data' };
  const pod = { KUBERNETES_SERVICE_HOST: '::1', KUBERNETES_SERVICE_PORT: '6443', KUBECONFIG: tempFile('') };
  const access = (env: object, context?: string) =>
    apiAccess({ context }, { timeoutSeconds: 1, process: processOf({ env: { ...pod, ...env } }) });
  const { url, namespace, options, context } = await access({});
  expect([url.href, namespace, `${options.ca}`]).toEqual(['https://[::1]:6443/', 'data', 'authority']);
  expect(options.headers).toEqual({ Authorization: `Bearer ${TOKEN}` });
  expect(await access({ POD_NAMESPACE: 'other' }, context)).toMatchObject({ namespace: 'other' });
  expect(await access({ KUBECONFIG: config('https://127.0.0.1:1', {}) })).toMatchObject({ context: 'main' });
  await expect(access({}, 'prod')).rejects.toThrow('no context "prod"');
});

test.each([
  [{ token: [TOKEN] }, 'wrong type'],
  [{ exec: { command: 'true', args: TOKEN } }, 'wrong type'],
  [{ tokenFile: TOKEN.repeat(30) }, 'cannot open'],
])('a mistake is named and not quoted: %#', async (user, words) => {
  const { message } = await connect(config('https://127.0.0.1:1', user)).catch((error) => error);
  expect(message).toContain(words);
  expect(message).not.toContain(TOKEN);
});

describe('a plugin', () => {
  /** Its token is the number of times that it has run. */
  function counting(expiry = '2999-01-01T00:00:00Z') {
    const status = `{"status":{"token":"%d","expirationTimestamp":"${expiry}"}}`;
    const log = tempFile('');
    const args = ['-c', `echo >> "$0"; printf '${status}' $(wc -l < "$0")`, log];
    return { user: { exec: { command: 'sh', args } }, runs: () => readFileSync(log).length };
  }

  test.each([
    [1, undefined],
    [2, '2000-01-01T00:00:00Z'],
  ])('runs %d times for three launches, of which two start together', async (runs, expiry) => {
    const plugin = counting(expiry);
    const file = config('https://127.0.0.1:1', plugin.user);
    await Promise.all([connect(file), connect(file)]);
    await connect(file);
    expect(plugin.runs()).toBe(runs);
  });

  test('runs once more when several requests are refused', async () => {
    const plugin = counting();
    const url = await serve((_, response, { headers }) =>
      reply(response, PODS, headers.authorization === 'Bearer 2' ? 200 : 401),
    );
    const client = connect(config(url, plugin.user));
    await Promise.all([list(client), list(client), list(client)]);
    expect(plugin.runs()).toBe(2);
  });

  test('that hangs is given up at the time limit, or at an interruption', async () => {
    const file = () => config('https://127.0.0.1:1', { exec: { command: 'sleep', args: ['20'] } });
    await expect(connect(file(), 0.2)).rejects.toThrow('no credentials within 0.2s');
    await expect(connect(file(), 0.5, { signal: AbortSignal.timeout(50) })).rejects.toThrow('interrupted');
  });
});

test('launches that start together spend a refresh token once, and go on if the kubeconfig is locked', async () => {
  let refreshes = 0;
  const url: string = await serve((_, response, { method }) =>
    reply(response, method === 'GET' ? { token_endpoint: `${url}/token` } : { id_token: `new-${++refreshes}` }),
  );
  const file = config(url, {
    'auth-provider': { name: 'oidc', config: { 'idp-issuer-url': url, 'refresh-token': TOKEN } },
  });
  await Promise.all([connect(file), connect(file)]);
  expect(JSON.parse(readFileSync(file, 'utf8')).users[0].user['auth-provider'].config['id-token']).toBe('new-1');

  writeFileSync(`${file}.lock`, '');
  const err = jest.fn();
  expect((await connect(file, 20, { err })).access.options.headers).toEqual({ Authorization: 'Bearer new-2' });
  expect(err).toHaveBeenCalledWith(expect.stringContaining('cannot be stored'));
  expect(existsSync(`${file}.lock`)).toBe(true);
});

test('a name to act as is sent in UTF-8, with a body too', async () => {
  const names: string[] = [];
  const url = await serve((_, response, { headers }) => {
    names.push(Buffer.from(`${headers['impersonate-user']}`, 'latin1').toString());
    reply(response, { ...PODS, ...(names.length > 1 && { kind: 'Job', spec: {} }) });
  });
  const client = connect(config(url, { as: 'zoë' }));
  await list(client);
  await (await client).create('Job', {});
  expect(names).toEqual(['zoë', 'zoë']);
});

test('a rotated tokenFile is read again', async () => {
  const tokenFile = tempFile('old');
  const url = await serve((_, response, { headers }) =>
    reply(response, PODS, headers.authorization === 'Bearer new' ? 200 : 401),
  );
  const client = connect(config(url, { tokenFile }));
  await expect(list(client)).rejects.toThrow('HTTP 401');
  writeFileSync(tokenFile, 'new');
  expect(await list(client)).toEqual([]);
});

test.each([
  [429, '0', 11],
  [503, '0', 11],
  [429, '3600', 1],
  [429, 'soon', 1],
  [403, '0', 1],
])('a lasting %d with Retry-After: %s is asked %d times', async (status, seconds, times) => {
  let asked = 0;
  const listing = listFrom((_, response) => (asked++, response.writeHead(status, { 'retry-after': seconds }).end()));
  await expect(listing).rejects.toThrow(`HTTP ${status}`);
  expect(asked).toBe(times);
});

test('the pause of Retry-After is kept', async () => {
  const times: number[] = [];
  await listFrom((_, response) =>
    times.push(Date.now()) === 1 ? response.writeHead(429, { 'retry-after': '1' }).end() : reply(response, PODS),
  );
  expect(times[1]! - times[0]!).toBeGreaterThan(950);
});

test('a list that expires between its pages is read again, and nothing is in it twice', async () => {
  const [a, b] = ['a', 'b'].map((name) => ({ metadata: { name }, spec: {} }));
  const pods = await listFrom(({ searchParams: query }, response) => {
    if (query.has('continue')) return reply(response, {}, 410);
    reply(response, {
      ...PODS,
      ...(query.has('limit') ? { items: [a], metadata: { continue: 'x' } } : { items: [a, b] }),
    });
  });
  expect(pods).toEqual([a, b]);
});

test('a read on a connection that the server has dropped is repeated', async () => {
  let asked = 0;
  const url = await serve((_, response) => (++asked === 2 ? response.destroy() : reply(response, PODS)));
  const client = connect(config(url, {}));
  await list(client);
  await new Promise(setImmediate);
  expect(await list(client)).toEqual([]);
});

test('the token that a retired auth provider has stored is still used', async () => {
  const file = config('https://127.0.0.1:1', { 'auth-provider': { name: 'azure', config: { 'access-token': TOKEN } } });
  expect((await connect(file)).access.options.headers).toEqual({ Authorization: `Bearer ${TOKEN}` });
});
