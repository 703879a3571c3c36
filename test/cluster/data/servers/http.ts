import { once } from 'node:events';
import { createReadStream, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { HOST } from './program';

/** Serves in the suite's own process, on a free port. */
export async function serve(listener: RequestListener) {
  // Clients keep idle connections for longer than Node's default.
  const server = createServer({ keepAliveTimeout: 600_000 }, listener).listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const stop = async () => {
    server.close().closeAllConnections();
    await once(server, 'close');
  };
  return { url: `http://${HOST}:${port}`, port, stop };
}

/** Answers with the file that the request's path names in a folder. Returns whether there is one. */
export function sendFile(folder: string, request: IncomingMessage, response: ServerResponse): boolean {
  const file = join(folder, new URL(request.url!, 'http://localhost').pathname);
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) {
    response.writeHead(404).end();
    return false;
  }
  response.writeHead(200, { 'Content-Length': stats.size, 'Content-Type': 'application/octet-stream' });
  if (request.method === 'HEAD') response.end();
  else pipeline(createReadStream(file), response, () => {});
  return true;
}
