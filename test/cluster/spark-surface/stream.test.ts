/**
 * @needs node spark-4.1
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { kubectl } from '../rig';
import { deploy, newSite } from '../support/deploy';
import { callsOf, evict, killJvm, pods, runningPods, until } from '../support/observe';
import { stream } from './scenarios';

const SCENARIOS = require.resolve('./scenarios');
const lines = (file: string) => (existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean) : []);

/** The rows that the sink has committed, read from its log as Spark's own reader would. */
function committed(out: string): { n: number; version: string }[] {
  const log = join(out, '_spark_metadata');
  const batches = existsSync(log) ? readdirSync(log).filter((name) => /^\d+(\.compact)?$/.test(name)) : [];
  const files = new Set(
    batches.flatMap((batch) => lines(join(log, batch)).slice(1)).map((entry) => basename(JSON.parse(entry).path)),
  );
  return [...files].flatMap((file) => lines(join(out, file))).map((row) => JSON.parse(row));
}

test('a stream that is killed, evicted and changed resumes each time, with every row once and one driver at most', async () => {
  const site = await newSite('stream');
  const { namespace, data } = site;
  mkdirSync(join(data, 'in'));
  // Input keeps coming throughout, so each fault meets a batch in flight.
  let written = 0;
  const feed = setInterval(() => {
    writeFileSync(join(data, 'next'), `${written}\n`);
    renameSync(join(data, 'next'), join(data, 'in', `${written++}.csv`));
  }, 700);
  const journal = () => lines(join(data, 'journal'));
  const starts = () => journal().filter((line) => line.startsWith('start'));
  const caughtUp = async (count: number) => {
    await until(namespace, `start ${count}`, () => starts().length >= count);
    const mark = written;
    await until(namespace, `row ${mark}`, () => committed(join(data, 'out')).some(({ n }) => n >= mark));
    return (await runningPods(namespace, 'openflow/role=leader'))[0];
  };

  try {
    await deploy(SCENARIOS, stream, { ...site, version: 'old' });
    const first = await caughtUp(1);
    await killJvm(first);
    const restarted = await caughtUp(2);
    expect(restarted.metadata.uid).toBe(first.metadata.uid);
    expect(await pods(namespace, 'openflow/role=worker')).toHaveLength(1);

    expect((await evict(restarted)).status).toBe(0);
    expect((await caughtUp(3)).metadata.uid).not.toBe(first.metadata.uid);

    await deploy(SCENARIOS, stream, { ...site, version: 'new' });
    await caughtUp(4);
  } finally {
    clearInterval(feed);
  }
  await until(namespace, 'the last row', () => committed(join(data, 'out')).some(({ n }) => n === written - 1));

  const rows = committed(join(data, 'out')).sort((a, b) => a.n - b.n);
  expect(rows.map(({ n }) => n)).toEqual([...Array(written).keys()]);
  expect([rows[0]!.version, rows.at(-1)!.version]).toEqual(['old', 'new']);
  expect(journal().map((line) => line.split(' ')[0])).toEqual([
    'start',
    'start',
    'drained',
    'start',
    'drained',
    'start',
  ]);
  const ids = starts().map((line) => line.split(' ').slice(1));
  expect(new Set(ids.flat()).size).toBe(4);
  expect((await callsOf(namespace, 'analytics-spark')).denied).toEqual([]);
  await kubectl(['delete', 'statefulset', '-n', namespace, 'copy']);
});
