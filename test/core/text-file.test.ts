import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Main, TextFile } from 'cdk8s-openflow';
import { expectFinding, newJob, only } from '../support/sample';

const directory = mkdtempSync(join(tmpdir(), 'openflow-text-'));
afterAll(() => rmSync(directory, { recursive: true }));

const CODE = 'x = 1\nprint("größe")\n';
function jobFrom(bytes: Buffer | string) {
  writeFileSync(join(directory, 'job.py'), bytes);
  return newJob({ main: Main.script(join(directory, 'job.py')) });
}

test.each<[string, Buffer | string]>([
  ['UTF-8', CODE],
  ['a byte-order mark', `\uFEFF${CODE}`],
  ['Windows line ends', CODE.replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\uFEFF${CODE}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\uFEFF${CODE}`, 'utf16le').swap16()],
])('a script saved with %s gives the same text', (_, bytes) => {
  expect(only(jobFrom(bytes), 'ConfigMap').data['job.py']).toBe(CODE);
});

test('a code page is not guessed', () =>
  expectFinding(jobFrom(Buffer.from(CODE, 'latin1')), 'unreadable-file', 'line 2', 'UTF-8'));

test('a missing script is named', () => {
  expectFinding(newJob({ main: Main.script(join(directory, 'gone.py')) }), 'unreadable-file', 'gone.py', 'ENOENT');
});

test.each([
  [300, 'files-need-server-side-apply'],
  [1100, 'files-too-large'],
])('a script of %d KiB draws %s', (size, id) => {
  expectFinding(newJob({ main: Main.script(TextFile.fromText('job.py', '#'.repeat(size * 1024))) }), id);
});
