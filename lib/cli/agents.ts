import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { BlockList, isIP } from 'node:net';
import { CliError } from './errors';
import type { Terminal } from './terminal';
import type * as Tunnel from './tunnel';

type Env = Terminal['env'];

/** An idle connection does not keep the process alive, and saves the next launch a TLS handshake. */
const POOL = { keepAlive: true, timeout: 30_000 };

const agents = new Map<string, HttpAgent>();

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');
const unbracketed = (host: string): string => host.replace(/^\[(.*)\]$/, '$1');

function isInRange(host: string, range: string): boolean {
  const most = isIP(range) === 6 ? '128' : '32';
  const [network = '', bits = most] = range.split('/');
  if (!isIP(network) || !/^\d+$/.test(bits) || Number(bits) > (isIP(network) === 6 ? 128 : 32)) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(bits), familyOf(network));
  return list.check(host, familyOf(host));
}

/** Whether an entry of NO_PROXY covers a server, by Go's rules. */
function covers(entry: string, url: URL): boolean {
  const host = unbracketed(url.hostname);
  const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (entry === '*') return true;
  if (!name || (port && port !== (url.port || '443'))) return false;
  if (isIP(host)) return isInRange(host, unbracketed(name));
  return /^\*?\./.test(name) ? host.endsWith(name.replace('*', '')) : `.${host}`.endsWith(`.${name}`);
}

/** The variables never apply to plain HTTP, where the proxy could read the credentials. */
export function proxyFromEnv(url: URL, env: Env): string | undefined {
  const proxy = env.HTTPS_PROXY || env.https_proxy;
  if (!proxy || url.protocol !== 'https:' || url.hostname === 'localhost') return undefined;
  const direct = ['127.0.0.0/8', '::1', ...(env.NO_PROXY || env.no_proxy || '').toLowerCase().split(',')];
  if (direct.some((entry) => covers(entry.trim(), url))) return undefined;
  return proxy.includes('://') ? proxy : `http://${proxy}`;
}

/** What connects to a server: through a cluster's `proxy-url`, else as HTTPS_PROXY and NO_PROXY say. */
export function agentFor(url: URL, env: Env, proxyUrl?: string): HttpAgent {
  const proxy = proxyUrl || proxyFromEnv(url, env);
  if (proxy && !(/^(https?|socks5h?):\/\/./i.test(proxy) && URL.canParse(proxy))) {
    const place = proxyUrl ? 'proxy-url in the kubeconfig' : 'HTTPS_PROXY';
    throw new CliError(place, 'it is not the URL of a proxy', 'Give one that starts with http, https or socks5.');
  }
  const key = `${url.protocol}${proxy ?? ''}`;
  let agent = agents.get(key);
  if (agent) return agent;
  agent = url.protocol === 'https:' ? new HttpsAgent(POOL) : new HttpAgent(POOL);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- A direct connection starts sooner without it.
  if (proxy) (require('./tunnel') as typeof Tunnel).tunnel(agent, new URL(proxy));
  agents.set(key, agent);
  return agent;
}
