import { readFileSync } from 'node:fs';
import { request } from 'node:https';
import { text } from 'node:stream/consumers';
import { ADMIN, CA } from './credentials';

/** Calls the API server as its administrator. Polling with kubectl would take processor time from the start-up. */
export function callApi(url: string, objectToCreate?: object): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = {
      method: objectToCreate ? 'POST' : 'GET',
      headers: { 'Content-Type': 'application/json' },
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
      .end(objectToCreate && JSON.stringify(objectToCreate));
  });
}
