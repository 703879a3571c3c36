import { readFileSync } from 'node:fs';
import { request } from 'node:https';
import { text } from 'node:stream/consumers';
import { ADMIN, CA } from './credentials';

/** Calls the API server as its administrator. Polling with kubectl would take processor time from the start-up. */
export function callApi(url: string, object?: object, method = object ? 'POST' : 'GET'): Promise<string> {
  return new Promise((resolve, reject) => {
    const payload = object ? JSON.stringify(object) : '';
    const options = {
      method,
      headers: {
        'Content-Type': method === 'PATCH' ? 'application/merge-patch+json' : 'application/json',
        'Content-Length': Buffer.byteLength(payload),
      },
      ca: readFileSync(CA.cert),
      cert: readFileSync(ADMIN.cert),
      key: readFileSync(ADMIN.key),
      signal: AbortSignal.timeout(30_000),
    };
    request(url, options, (response) => {
      const status = response.statusCode ?? 500;
      text(response).then((body) => (status < 300 ? resolve(body) : reject(new Error(`${url}: ${body}`))), reject);
    })
      .on('error', reject)
      .end(payload);
  });
}
