import { prometheus, series, vector, workload } from './fake-prometheus';
import { nfr, reply, report, serve, tempFile, TOKEN } from './support';

const four = (last: string) =>
  ['meeting', 'meeting', 'meeting', last].flatMap((state, at) => workload(`w${at}`, state));

test.each([
  ['below', 75, 1],
  ['unknown', 75, 1],
  ['meeting', 100, 0],
])('one of four running workloads is %s', async (state, value, code) => {
  expect(await report(await prometheus(four(state), workload('idle')))).toMatchObject({
    code,
    source: 'prometheus',
    met: code === 0,
    nfrs: [
      { name: 'Number of Pod Restarts', value: 0, objective: 0, met: true },
      { name: 'Percentage of workloads meeting recommended ulimits', value, objective: 100, met: code === 0 },
    ],
  });
});

test('the table has both NFRs and a row for each workload', async () => {
  const { out } = await nfr(await prometheus(four('below'), series('window_seconds', 600)));
  expect(out).toMatch(/^Number of Pod Restarts +0 +at most 0 in 10m +met$/m);
  expect(out).toMatch(/^Percentage of workloads meeting recommended ulimits +75% +at least 100% +NOT MET$/m);
  expect(out).toMatch(/^data +main +w3 +0 +below +1024 +4096$/m);
});

test('no running workloads is no failure', async () => {
  const flags = await prometheus(workload('idle', undefined, 0, { openflow_cluster: undefined }));
  expect(await report(flags)).toMatchObject({ code: 0, nfrs: [{}, { value: null }], workloads: [{ cluster: null }] });
  expect((await nfr(flags)).out).toContain('no running workloads');
});

test('no workloads is an error', async () => {
  expect(await nfr(await prometheus())).toEqual({ code: 2, out: '', err: expect.stringContaining('no workloads') });
});

test('each cluster has its own objectives, unless a flag overrides them', async () => {
  const other = { openflow_cluster: 'other' };
  const flags = await prometheus(
    workload('a', 'meeting', 3),
    series('objective_max_restarts', 5),
    workload('a', 'below', 0, other),
    series('objective_min_ulimits_percent', 0, other),
  );
  expect(await report(flags)).toMatchObject({ code: 0, nfrs: [{ value: 3 }, { value: 50 }] });
  expect((await nfr(flags)).out).toMatch(/^data\/main +Number of Pod Restarts +3 +at most 5 +met$/m);
  expect((await report([...flags, '--max-restarts', '2'])).code).toBe(1);
  expect((await report([...flags, '--min-ulimits-percent', '50'])).code).toBe(1);
});

test.each([
  [0, null],
  [2, 2],
  [NaN, null],
])('an unscraped leader with %d restarts is not met', async (count, restarts) => {
  const unknown = series('workload_restarts_unknown', 1, { workload: 'a' });
  const flags = await prometheus(workload('a', 'meeting', count), unknown);
  expect(await report([...flags, '--max-restarts', '9'])).toMatchObject({ code: 1, workloads: [{ restarts }] });
});

test('missing metrics meet not even the loosest objective', async () => {
  const flags = await prometheus(workload('a'), series('metrics_missing', 1, { source: 'label-allowlist' }));
  expect(await report([...flags, '--min-ulimits-percent', '0'])).toMatchObject({
    nfrs: [
      { value: null, met: false },
      { value: null, met: false },
    ],
    workloads: [{ restarts: null, ulimits: 'unknown' }],
    notes: [expect.stringContaining('label-allowlist')],
  });
});

test('with every limit unknown there is no percentage, which meets only an objective of 0', async () => {
  const flags = await prometheus(workload('a', 'unknown'));
  expect(await report(flags)).toMatchObject({ code: 1, nfrs: [{ met: true }, { value: null, met: false }] });
  expect(await report([...flags, '--min-ulimits-percent', '0'])).toMatchObject({ code: 0 });
});

test('a partial result is not met', async () => {
  const url = await serve((_, response) => reply(response, { ...vector(four('meeting')), warnings: ['store down'] }));
  expect(await report(['--prometheus', url])).toMatchObject({
    code: 1,
    notes: [expect.stringContaining('store down')],
  });
});

test('names stay text, and the URL keeps its path', async () => {
  const name = 'a"}.*|\\';
  let asked!: URL;
  const url = await serve((request, response) => {
    asked = request;
    reply(response, vector(workload(name, 'meeting')));
  });
  const { workloads } = await report(['--prometheus', `${url}/prom/`, '--cluster', name, '--namespace', 'x+']);
  expect(asked.pathname).toBe('/prom/api/v1/query');
  expect(asked.searchParams.get('query')).toContain(String.raw`,namespace="x+",openflow_cluster="a\"}.*|\\"}`);
  expect(workloads).toMatchObject([{ workload: name }]);
});

test('credentials are sent, and never shown even when the server repeats them', async () => {
  const sent: unknown[] = [];
  const url = await serve((_, response, { headers }) => {
    sent.push(headers.authorization);
    reply(response, { error: `bad ${headers.authorization}` }, 401);
  });
  const results = [
    await nfr(['--prometheus', url, '--token-file', tempFile(`${TOKEN}\n`)]),
    await nfr(['--prometheus', url], { env: { OPENFLOW_PROMETHEUS_TOKEN: TOKEN } }),
    await nfr(['--prometheus', url], { env: { OPENFLOW_PROMETHEUS_BASIC_AUTH: `me:${TOKEN}` } }),
    await nfr(['--prometheus', url.replace('//', `//me:${TOKEN}@`)]),
  ];
  const basic = btoa(`me:${TOKEN}`);
  expect(sent).toEqual([`Bearer ${TOKEN}`, `Bearer ${TOKEN}`, `Basic ${basic}`, `Basic ${basic}`]);
  for (const secret of [TOKEN, basic]) expect(JSON.stringify(results)).not.toContain(secret);
});

test('a watch prints a line for each report, and survives a failed poll', async () => {
  const answers = [vector(four('below')), 'nonsense', vector(four('meeting'))];
  const url = await serve((_, response) => reply(response, answers.shift()));
  const stop = new AbortController();
  const lines: string[] = [];
  const out = (line: string) => lines.push(line) === 2 && stop.abort();
  const flags = ['--prometheus', url, '--watch', '--interval', '10ms', '-o', 'json'];
  expect(await nfr(flags, { out, signal: stop.signal })).toMatchObject({ code: 0, err: expect.stringMatching(/JSON/) });
  const printed = lines.join('\n').split('\n');
  expect(printed.map((line) => JSON.parse(line).nfrs[1].value)).toEqual([75, 100]);
});

test('--json is --output json', async () => {
  const { out } = await nfr([...(await prometheus(four('below'))), '--json']);
  expect(JSON.parse(out)).toMatchObject({ source: 'prometheus', met: false });
});

test('a token file may be UTF-16, as PowerShell writes it', async () => {
  let sent: unknown;
  const url = await serve((_, response, { headers }) => reply(response, (sent = headers.authorization)));
  await nfr(['--prometheus', url, '--token-file', tempFile(Buffer.from(`\ufeff${TOKEN}\r\n`, 'utf16le'))]);
  expect(sent).toBe(`Bearer ${TOKEN}`);
});
