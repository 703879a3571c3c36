import { dirname, relative } from 'node:path';
import { stringify } from 'yaml';
import { apiAccess } from '../../lib/cli/kubeconfig';
import { plainAccess } from '../../lib/cli/plain-kubeconfig';
import { tempFile, TOKEN } from './support';

jest.mock('../../lib/cli/kubeconfig-library', () => jest.requireActual('./real-kubeconfig'));
jest.setTimeout(60_000);

const data = (text: string) => Buffer.from(text).toString('base64');

function config(user: object, cluster: object = {}) {
  return {
    'current-context': 'main',
    contexts: [{ name: 'main', context: { cluster: 'c', user: 'u', namespace: 'data' } }],
    clusters: [{ name: 'c', cluster: { server: 'https://127.0.0.1:1/prefix', ...cluster } }],
    users: [{ name: 'u', user }],
  };
}
const file = (content: object) => tempFile(stringify(content));

test.each([
  ['a token', () => [{ token: TOKEN }, { 'certificate-authority-data': data('ca') }]],
  ['certificates', () => [{ 'client-certificate-data': data('cert'), 'client-key-data': data('key') }, {}]],
  [
    'relative paths',
    () => [
      { 'client-key': relative(dirname(tempFile('')), tempFile('key')) },
      { 'certificate-authority': tempFile('ca') },
    ],
  ],
])('with %s, it gives what the client library does', async (_, make) => {
  const [user = {}, cluster = {}] = make();
  // A field that it does not know leaves the file to the library.
  const [plain, unusual] = [
    file(config(user, cluster)),
    file(config(user, { ...cluster, 'disable-compression': true })),
  ];
  const comparable = (access: unknown) => JSON.parse(JSON.stringify(access));
  expect(plainAccess([unusual], undefined)).toBeUndefined();
  expect(comparable(plainAccess([plain], undefined))).toEqual(
    comparable(await apiAccess({ kubeconfig: unusual, timeoutSeconds: 30 }, {})),
  );
});

test('the first file to set something wins', () => {
  const files = [file({ users: config({ token: 'first' }).users }), tempFile(''), file(config({ token: 'second' }))];
  expect(plainAccess(files, undefined)?.options.headers).toEqual({ Authorization: 'Bearer first' });
});

test.each([
  ['a plugin', config({ exec: { command: 'login' } }), undefined],
  ['impersonation', config({ token: TOKEN, as: 'other' }), undefined],
  ['a proxy', config({ token: TOKEN }, { 'proxy-url': 'http://127.0.0.1:2' }), undefined],
  ['plain HTTP', config({ token: TOKEN }, { server: 'http://127.0.0.1:1' }), undefined],
  ['a missing file', config({ 'client-key': 'absent' }), undefined],
  ['an unknown context', config({ token: TOKEN }), 'other'],
])('%s is left to the client library', (_, content, context) => {
  expect(plainAccess([file(content)], context)).toBeUndefined();
});
