import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:https';
import { CA, SERVER } from '../../rig/cluster/credentials';
import { NODE_NAME } from '../../rig/cluster/network';
import { api } from './api';
import type { Container } from './container';

type Finder = (pod: string, container: string) => Container | undefined;

const finders = new Map<string, Finder>();
let listening: Promise<Server> | undefined;

/** Answers the API server's requests for a namespace's logs. Returns a function that ends that. */
export async function serveLogs(namespace: string, find: Finder): Promise<() => Promise<void>> {
  finders.set(namespace, find);
  const server = await (listening ??= listen());
  return async () => {
    if (!finders.delete(namespace) || finders.size > 0) return;
    listening = undefined;
    server.close().closeAllConnections();
    await once(server, 'close');
  };
}

/** On the port that the placeholder Node names. */
async function listen(): Promise<Server> {
  const { status } = await api(`nodes/${NODE_NAME}`);
  if (status.nodeInfo.kubeletVersion) throw new Error('This cluster has a kubelet, which runs its pods.');
  const [ca, cert, key] = [CA.cert, SERVER.cert, SERVER.key].map((file) => readFileSync(file));
  const server = createServer({ ca, cert, key, requestCert: true }, (request, response) => {
    const { pathname, searchParams } = new URL(request.url!, 'https://localhost');
    const [, route, namespace = '', pod = '', name = ''] = pathname.split('/');
    const container = route === 'containerLogs' ? finders.get(namespace)?.(pod, name) : undefined;
    const text = container && logText(container, searchParams);
    if (text) response.end(text);
    else response.writeHead(400).end(`container "${name}" in pod "${pod}" has no such log`);
  });
  await once(server.listen(status.daemonEndpoints.kubeletEndpoint.Port, '127.0.0.1'), 'listening');
  return server;
}

function logText({ logs, state }: Container, query: URLSearchParams): Buffer | undefined {
  const log = logs.at(query.get('previous') === 'true' && !state.waiting ? -2 : -1);
  if (!log) return undefined;
  const lines = log
    .slice(Math.max(log.length - Number(query.get('tailLines') ?? Infinity), 0))
    .map(({ time, text }) => (query.get('timestamps') === 'true' ? `${time} ${text}\n` : `${text}\n`));
  return Buffer.from(lines.join('')).subarray(0, Number(query.get('limitBytes') ?? Infinity));
}
