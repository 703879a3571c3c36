import { mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { Main, TextFile } from 'cdk8s-openflow';
import { chartsIn, objectsOf } from '../../lib/cli/deploy/charts';
import { run } from '../../lib/cli/run';
import { expectFinding, newJob } from '../support/sample';

let folder: string;
beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'openflow-dist-'))));
afterEach(() => rmSync(folder, { recursive: true }));

/** @param seconds When each file was written. */
function deployedOf(seconds: Record<string, number>) {
  for (const [name, time] of Object.entries(seconds)) {
    writeFileSync(join(folder, `${name}.k8s.yaml`), '');
    utimesSync(join(folder, `${name}.k8s.yaml`), time, time);
  }
  return chartsIn([folder]).charts.map(({ path }) => basename(path, '.k8s.yaml'));
}

test.each([
  ['all of one synthesis', { b: 1, a: 2 }, ['a', 'b']],
  ['numbered since', { a: 1, c: 1, '0000-b': 2, '0001-a': 3 }, ['0000-b', '0001-a']],
  ['no longer numbered', { '0000-b': 1, '0001-a': 2, a: 3 }, ['a']],
  ['in another order', { '0000-a': 1, '0001-b': 2, '0000-b': 3, '0001-a': 4 }, ['0000-b', '0001-a']],
  ['copied in another order', { '0001-b': 1, '0000-a': 2 }, ['0000-a', '0001-b']],
  ['named after years', { '2025-a': 1, '2026-a': 2, 'a.b': 2 }, ['2025-a', '2026-a', 'a.b']],
  ['a chart removed earlier', { old: 1, a: 100 }, ['a']],
])('only the last synthesis is deployed: %s', (_, seconds, expected) => expect(deployedOf(seconds)).toEqual(expected));

test('files of one age that hold the same chart, and a file for each resource, are refused', () => {
  expect(() => deployedOf({ a: 1, '0001-a': 1 })).toThrow('the chart a is given twice');
  expect(() => deployedOf({ 'Job.a': 1 })).toThrow('one file for each chart');
});

test('a broken file is named by its line, and not quoted', () => {
  const path = join(folder, 'a.k8s.yaml');
  writeFileSync(path, 'kind: Secret\nstringData: {key: hunter2\nx');
  expect(() => objectsOf({ name: 'a', path })).toThrow(/a\.k8s\.yaml:\d: it is not YAML\. Synthesize it again\.$/);
});

test("the limit of kubectl's own copy counts the characters that it escapes", () => {
  const main = Main.script(TextFile.fromText('a.py', '# a < b & c > d\n'.repeat(200 * 64)));
  expectFinding(newJob({ main }), 'files-need-server-side-apply', 'openflow deploy');
});

test('an empty file removes no chart unless its namespace is named', async () => {
  deployedOf({ a: 1 });
  const err = jest.fn();
  expect(await run(['deploy', folder], { out: jest.fn(), err, env: {}, signal: new AbortController().signal })).toBe(2);
  expect(err).toHaveBeenCalledWith(expect.stringContaining('its file is empty'));
});
