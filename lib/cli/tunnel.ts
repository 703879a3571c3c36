import { request as httpRequest, type Agent, type IncomingMessage } from 'node:http';
import { Agent as HttpsAgent, request as httpsRequest } from 'node:https';
import { isIP, type Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { connect, rootCertificates, type ConnectionOptions } from 'node:tls';
import { SocksClient } from 'socks';
import { messageOf } from './errors';

const TIMEOUT_MS = 30_000;

const hostOf = (proxy: URL): string => proxy.hostname.replace(/^\[|\]$/g, '');

async function bySocks(proxy: URL, { host = '', port }: ConnectionOptions): Promise<Socket> {
  const account = { userId: unescape(proxy.username), password: unescape(proxy.password) };
  const { socket } = await SocksClient.createConnection({
    proxy: { type: 5, host: hostOf(proxy), port: Number(proxy.port || 1080), ...account },
    command: 'connect',
    destination: { host, port: Number(port) },
    timeout: TIMEOUT_MS,
  });
  return socket;
}

function byConnect(proxy: URL, { host = '', port, ca, rejectUnauthorized = true }: ConnectionOptions): Promise<Socket> {
  const path = `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
  const account = Buffer.from(`${unescape(proxy.username)}:${unescape(proxy.password)}`).toString('base64');
  const headers = { host: path, ...(proxy.username && { 'proxy-authorization': `Basic ${account}` }) };
  // Node would take the name in the proxy's certificate from the Host header.
  const servername = isIP(hostOf(proxy)) ? '' : proxy.hostname;
  // kubectl trusts a proxy as it trusts the cluster.
  const trust = { servername, rejectUnauthorized, ca: ca && [ca, ...rootCertificates].flat() };
  const options = { method: 'CONNECT', path, headers, ...trust, agent: false, timeout: TIMEOUT_MS };
  return new Promise((resolve, reject) => {
    const sent = (proxy.protocol === 'https:' ? httpsRequest : httpRequest)(proxy.origin, options);
    sent.on('error', reject).on('timeout', () => sent.destroy(new Error('no answer')));
    sent.end().on('connect', ({ statusCode }: IncomingMessage, socket: Socket) => {
      if (statusCode === 200) return resolve(socket.setTimeout(0));
      socket.destroy();
      reject(new Error(`HTTP ${statusCode}`));
    });
  });
}

/** Makes an agent connect through a proxy. TLS runs inside the tunnel, so the proxy sees no credentials. */
export function tunnel(agent: Agent, proxy: URL): void {
  const open = proxy.protocol.startsWith('socks') ? bySocks : byConnect;
  const createConnection = (options: ConnectionOptions, done: (error: unknown, socket?: Socket) => void): void => {
    open(proxy, options).then(
      (socket) => {
        try {
          done(null, agent instanceof HttpsAgent ? connect({ ...options, socket }) : socket);
        } catch (error) {
          socket.destroy();
          done(error);
        }
      },
      (error: unknown) => done(new Error(`through the proxy ${proxy.host}: ${messageOf(error)}`)),
    );
  };
  Object.assign(agent, { createConnection });
}
