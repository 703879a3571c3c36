import { cluster, ended, main, object, pod, RUNNING } from './status-fakes';

jest.setTimeout(60_000);

function runs() {
  const [old, job, stream] = [object('Job', 'a-1'), object('Job', 'a-2'), object('StatefulSet', 'b')];
  const first = pod('a-2-z', job, { status: ended(1), log: 'first\n' });
  const retry = pod('a-2-y', job, { log: 'one\n\tat \x1b[2Jtwo\r\nthree' });
  const restarted = main({ running: {} }, { lastState: { terminated: { exitCode: 1 } } });
  return [
    ...[old, pod('a-1-x', old, { status: ended(0), log: 'old\n' }), job, first, retry],
    pod('a-2-y-exec-3', retry, { role: 'worker', log: 'worker\n' }),
    ...[stream, pod('b-0', stream, { status: restarted, previousLog: 'before\n' })],
    object('Job', 'c-1'),
  ];
}

test.each([
  ['a', 'one\n\tat  [2Jtwo\nthree'],
  ['a --tail 1', 'three'],
  ['a-1', 'old'],
  ['a-2-z', 'first'],
  ['a --previous', 'first'],
  ['b -p', 'before'],
  ['a --worker 3', 'worker'],
  ['a --worker a-2-y-exec-3', 'worker'],
])('logs %s', async (args, out) => {
  expect(await (await cluster(runs())).run(`logs ${args}`)).toMatchObject({ code: 0, out });
});

test.each([
  ['*', 'Name one of data:a, data:b, data:c'],
  ['a b', 'takes one name'],
  ['a --worker 9', 'no executor 9. Give one of 3'],
  ['a -c proxy', 'Give one of main'],
  ['a-1 -p', 'no attempt before a-1-x'],
  ['a -f -p', 'one of the two'],
  ['a --tail x', 'whole number'],
  ['c', '"openflow status data:c-1" says why'],
])('logs %s is refused', async (args, message) => {
  expect(await (await cluster(runs())).run(`logs ${args}`)).toEqual({
    code: 2,
    out: '',
    err: expect.stringContaining(message),
  });
});

test('--follow waits for the start, outlasts --request-timeout and a drop, and prints each line once', async () => {
  const driver = pod('a', undefined, { status: { phase: 'Pending' } });
  const fake = await cluster([driver]);
  const lines = ['01.1Z a', '01.2Z b', '01.2Z b', '02.0Z c'].map((line) => `2024-01-01T00:00:${line}\n`);
  const since: unknown[] = [];
  let listings = 0;
  fake.intercept = ({ pathname, searchParams }, response) => {
    if (pathname.endsWith('/pods') && ++listings === 3) driver.status = RUNNING;
    if (!pathname.endsWith('/log')) return false;
    if (since.push(searchParams.get('sinceTime')) > 1) {
      driver.status = ended(0);
      return response.end(lines.join(''));
    }
    response.write(lines[0]);
    return setTimeout(() => response.write(`${lines[1]}2024-01-01T00:00:01.2Z cut`, () => response.destroy()), 1200);
  };
  const { code, out, err } = await fake.run('logs a -f --request-timeout 1s');
  expect({ code, out }).toEqual({ code: 0, out: 'a\nb\nb\nc' });
  expect(err).not.toContain('no full answer');
  expect(since.slice(0, 2)).toEqual([null, '2024-01-01T00:00:01Z']);
});

test('an interruption ends --follow quietly', async () => {
  const stop = new AbortController();
  const fake = await cluster([pod('a', undefined, { log: 'x\n' })]);
  expect(await fake.run('logs a -f', { signal: stop.signal, out: () => stop.abort() })).toMatchObject({
    code: 0,
    err: '',
  });
});
