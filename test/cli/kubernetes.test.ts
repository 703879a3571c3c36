import { readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { ago, job, kubernetes, limitLine, lost, pod } from './fake-kubernetes';
import { closedPort, kubeconfig, nfr, report, tempFile, TOKEN } from './support';

jest.setTimeout(60_000);

const rowOf = async (...objects: Parameters<typeof kubernetes>) =>
  (await report((await kubernetes(...objects)).flags)).workloads[0];
const worker = (props: Parameters<typeof pod>[1]) => pod('a', { role: 'worker', ...props });

test.each([
  [1024, 75, 1],
  [4096, 100, 0],
])('over several pages, one of four workloads has a worker at %d files', async (openFiles, value, code) => {
  const { flags } = await kubernetes([...[...'abcd'].map((name) => pod(name)), worker({ log: limitLine(openFiles) })]);
  const result = await report(flags);
  expect(result).toMatchObject({ code, source: 'kubernetes', nfrs: [{ value: 0 }, { value }] });
  expect(result.workloads[0]).toMatchObject({ cluster: 'main', workload: 'a', openFiles, openFilesTarget: 4096 });
});

test.each([
  ['unknown', 'no pod has the line', [pod('a', { log: '', age: 0 })]],
  ['unknown', 'an old pod lacks it', [pod('a'), worker({ log: 'rotated\n' })]],
  ['unknown', 'the line is cut', [pod('a', { log: limitLine(1024).slice(0, -3) })]],
  ['meeting', 'a new pod lacks it', [pod('a'), worker({ log: '', age: 1 })]],
  ['meeting', 'there is no limit', [pod('a', { log: limitLine('unlimited') })]],
  ['meeting', 'pods vanish', [pod('a'), worker({ log: 404, vanishes: true }), worker({ log: 500, vanishes: true })]],
  ['below', 'one is short and one silent', [pod('a', { log: limitLine(1) }), worker({ log: '' })]],
  ['not-running', 'it has ended', [pod('a', { phase: 'Succeeded', log: limitLine(1) })]],
])('ulimits are %s when %s', async (ulimits, _, pods) => {
  expect(await rowOf(pods)).toMatchObject({ ulimits, restarts: 0 });
});

const attempt = (phase: string, age: number, log = '') => pod('a', { owner: 'a', phase, age, log });
const failedAt = (age: number) => [{ type: 'Failed', status: 'True', lastTransitionTime: ago(age) }];

test.each([
  [
    3,
    'two executors and a driver',
    [attempt('Failed', 9, lost(1, 2, 2)), attempt('Running', 5)],
    { failed: 1, active: 1 },
  ],
  [
    3,
    'the same id in two starts',
    [attempt('Failed', 9, lost(1)), attempt('Running', 5, lost(1))],
    { failed: 1, active: 1 },
  ],
  [1, 'a deleted driver', [attempt('Running', 5)], { failed: 1, active: 1 }],
  [0, 'a clean run', [attempt('Succeeded', 5, 'Executor 1 on 10.0.0.1 killed by driver.\n')], { succeeded: 1 }],
  [0, 'a failure with no successor yet', [attempt('Failed', 5)], { failed: 1 }],
  [2, 'a failed Job with no pods left', [], { failed: 3, conditions: failedAt(5) }],
  [0, 'a Job that failed before the window', [attempt('Failed', 90, lost(1))], { failed: 3, conditions: failedAt(90) }],
  [0, 'retries before the window', [attempt('Running', 90)], { failed: 2, active: 1 }],
  [
    1,
    'one retry on each side',
    [attempt('Failed', 99), attempt('Failed', 90), attempt('Running', 5)],
    { failed: 2, active: 1 },
  ],
])('%d restarts for %s', async (restarts, _, pods, status) => {
  expect(await rowOf(pods, [job('a', status)])).toMatchObject({ restarts });
});

test.each([
  [4, 'just now', 5, {}],
  [1, 'before the window', 90, {}],
  [3, 'and is waiting', 5, { state: { waiting: {} } }],
])('%d restarts for a leader that restarted in place %s', async (restarts, _, age, more) => {
  const status = { restartCount: 2, lastState: { terminated: { finishedAt: ago(age) } }, ...more };
  expect(await rowOf([pod('a', { status, log: lost(1), previous: lost(1) })])).toMatchObject({ restarts });
});

test('a running leader with no log has unknown restarts', async () => {
  const { flags } = await kubernetes([pod('a', { log: 400 })]);
  expect(await report(flags)).toMatchObject({ code: 1, nfrs: [{ value: null, met: false }, {}] });
});

test('workers whose leader is not among the pods have unknown restarts', async () => {
  const { flags } = await kubernetes([worker({})]);
  expect(await report(flags)).toMatchObject({ code: 1, nfrs: [{ value: null, met: false }, {}] });
});

test.each([403, 500])('a log refused with %d gives no report', async (log) => {
  const { flags } = await kubernetes([pod('a'), worker({ log })]);
  expect(await nfr(flags)).toEqual({ code: 2, out: '', err: expect.stringContaining(`HTTP ${log}`) });
});

test('requests follow the flags, and are bounded in size and number', async () => {
  const { url, seen } = await kubernetes([pod('a'), ...Array.from({ length: 30 }, () => worker({}))]);
  const config = kubeconfig(await closedPort(), url);
  await report(['--kubeconfig', config, '--context', 'c1', '-n', 'data', '--cluster', 'main', '--window', '1h30m']);
  const values = (key: string) => seen.requests.flatMap(({ searchParams }) => searchParams.get(key) ?? []);
  expect(seen.requests.filter(({ pathname }) => !pathname.includes('/namespaces/data/'))).toEqual([]);
  expect(new Set(values('labelSelector'))).toEqual(new Set(['openflow/workload,openflow/cluster=main']));
  expect(values('sinceSeconds')).toEqual(['5400']);
  expect(values('limitBytes')).toHaveLength(31);
  expect(seen.mostOpen).toBeLessThanOrEqual(8);
});

test('no workloads is an error', async () => {
  expect(await nfr((await kubernetes([])).flags)).toMatchObject({
    code: 2,
    err: expect.stringMatching(/no workloads/),
  });
});

test('a bad kubeconfig is named, and not quoted', async () => {
  const file = tempFile(`users: [\n  token: ${TOKEN}: {`);
  const { err } = await nfr(['--kubeconfig', file]);
  expect(err).toContain(`${file}: it is not valid YAML at line 2`);
  expect(err).not.toContain(TOKEN);
  expect((await nfr(['--kubeconfig', `${file}-not`])).err).toContain('ENOENT');
  expect((await nfr(['--kubeconfig', kubeconfig(await closedPort()), '--context', 'x'])).err).toContain('one of: c0');
});

test('a kubeconfig may be UTF-16, as PowerShell writes it', async () => {
  const { url } = await kubernetes([pod('a')]);
  const file = tempFile(Buffer.from(`\ufeff${readFileSync(kubeconfig(url), 'utf8')}\r\n`, 'utf16le'));
  expect((await nfr(['--kubeconfig', file])).code).toBe(0);
});

test("of KUBECONFIG's files the first wins, and a missing or empty one is skipped, as in kubectl", async () => {
  const { url } = await kubernetes([pod('a')]);
  const empty = tempFile('');
  const files = [
    `${empty}-not`,
    empty,
    kubeconfig(url),
    kubeconfig(await closedPort()),
    tempFile('current-context: x'),
  ];
  expect(await nfr([], { env: { KUBECONFIG: files.join(delimiter) } })).toMatchObject({ code: 0, err: '' });
  expect((await nfr([], { env: { KUBECONFIG: files[0] } })).err).toContain('names no file that exists');
});
