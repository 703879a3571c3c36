// What a client meets on its way to a cluster, all on loopback: an API server that only notes who calls, proxies, and an
// identity provider.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer as httpServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as httpsServer } from 'node:https';
import { connect, createServer as tcpServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { TLSSocket } from 'node:tls';

/** It leads to this machine as loopback does, but HTTPS_PROXY applies to it. */
export const THIS_HOST = '0.0.0.0';

export const jwt = (sub: string, exp: number) =>
  ['e30', Buffer.from(JSON.stringify({ sub, exp })).toString('base64url'), 'c2ln'].join('.');
export const FAR_FUTURE = 4_000_000_000;

function issueCertificates(folder: string): void {
  const issue = (name: string, ...options: string[]) => {
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2'.split(' ');
    const files = ['-subj', `/CN=${name}`, '-keyout', `${name}.key`, '-out', `${name}.crt`];
    execFileSync('openssl', [...request, ...files, ...options], { cwd: folder, stdio: 'pipe' });
  };
  const by = (name: string) => ['-CA', `${name}.crt`, '-CAkey', `${name}.key`];
  issue('ca');
  issue('stranger');
  issue('intermediate', ...by('ca'));
  issue('server', ...by('intermediate'), '-addext', `subjectAltName=IP:127.0.0.1,IP:${THIS_HOST},DNS:api.test`);
  issue('proxy', ...by('ca'), '-addext', 'subjectAltName=DNS:localhost');
  issue('alice', ...by('ca'));
}

export async function startServers(folder: string) {
  issueCertificates(folder);
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  const servers: Server[] = [];
  const sockets = new Set<Socket>();
  const listen = async (server: Server) => {
    servers.push(server.on('connection', (socket) => sockets.add(socket.on('error', () => undefined))));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    return (server.address() as AddressInfo).port;
  };
  const reply = (response: ServerResponse, status: number, body: object, headers = {}) =>
    void response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));

  const state = {
    /** Who made each request. */
    calls: [] as object[],
    /** The forms that the identity provider accepted. */
    refreshes: [] as object[],
    /** How many more requests get a 429. */
    busy: 0,
  };
  /** The proxy that each connection came through, by its port. */
  const proxied = new Map<number | undefined, string>();

  async function identityProvider(request: IncomingMessage, response: ServerResponse) {
    const [, , style] = request.url!.split('/');
    const endpoint = `https://127.0.0.1:${port}/idp/${style}/token/`;
    if (request.method === 'GET') return reply(response, 200, { token_endpoint: endpoint });
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    const client = style === 'form' ? form.client_secret : request.headers.authorization;
    if (!client || !request.url!.endsWith('/token/') || form.refresh_token !== 's3cret-refresh')
      return reply(response, 400, { error: `invalid_grant ${form.refresh_token}` });
    state.refreshes.push({ ...form, client });
    reply(response, 200, { access_token: 'x', id_token: jwt('fresh', FAR_FUTURE), refresh_token: 's3cret-next' });
  }

  const tls = { cert: read('server.crt') + read('intermediate.crt'), key: read('server.key'), ca: read('ca.crt') };
  const port: number = await listen(
    httpsServer({ ...tls, requestCert: true, rejectUnauthorized: false }, (request, response) => {
      if (request.url!.startsWith('/idp/')) return void identityProvider(request, response);
      if (state.busy-- > 0) return reply(response, 429, {}, { 'retry-after': '1' });
      const socket = request.socket as TLSSocket;
      state.calls.push({
        ...Object.fromEntries(Object.entries(request.headersDistinct).filter(([name]) => name.startsWith('imperson'))),
        authorization: request.headers.authorization,
        certificate: socket.authorized ? socket.getPeerCertificate().subject?.CN : undefined,
        proxy: proxied.get(socket.remotePort),
      });
      const plural = /(\w+)s(\?|$)/.exec(request.url!)![1];
      const kind = ['Pod', 'Job', 'CronJob', 'StatefulSet', 'Deployment'].find((each) => each.toLowerCase() === plural);
      reply(response, 200, { kind: `${kind ?? 'Workload'}List`, items: [] });
    }),
  );

  /** Whatever the client asked for, a proxy leads only to the API server. */
  function relay(client: Socket, name: string, greeting: string | Buffer) {
    const server = connect(port, '127.0.0.1', () => {
      const { localPort } = server;
      proxied.set(localPort, name);
      server.on('close', () => proxied.delete(localPort));
      client.write(greeting);
      client.pipe(server).pipe(client);
    });
    sockets.add(server.on('error', () => client.destroy()));
  }
  const onConnect = (name: string) => (request: IncomingMessage, client: Socket) => {
    const account = Buffer.from(request.headers['proxy-authorization']?.slice(6) ?? '', 'base64').toString();
    if (account.startsWith('nobody')) return void client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    relay(client, `${name} ${account}`.trim(), 'HTTP/1.1 200 OK\r\n\r\n');
  };
  const onSocks = (client: Socket) =>
    client.once('data', () => {
      client.write(Buffer.from([5, 0]));
      client.once('data', () => relay(client, 'socks', Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0])));
    });
  const proxyTls = { cert: read('proxy.crt'), key: read('proxy.key') };

  return Object.assign(state, {
    port,
    httpProxy: `127.0.0.1:${await listen(httpServer().on('connect', onConnect('http')))}`,
    httpsProxy: `localhost:${await listen(httpsServer(proxyTls).on('connect', onConnect('https')))}`,
    socksProxy: `127.0.0.1:${await listen(tcpServer(onSocks))}`,
    stop() {
      sockets.forEach((socket) => socket.destroy());
      servers.forEach((server) => server.close());
    },
  });
}
