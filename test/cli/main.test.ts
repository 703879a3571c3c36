import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { kubernetes, limitLine, pod } from './fake-kubernetes';
import { prometheus, workload } from './fake-prometheus';

jest.setTimeout(120_000);

function openflow(args: string[], interrupt = false): Promise<{ code: unknown; out: string }> {
  return new Promise((resolve) => {
    const command = ['--import', 'tsx', 'lib/cli/main.ts', ...args];
    const child = execFile(process.execPath, command, { cwd: join(__dirname, '../..') }, (_, out) =>
      resolve({ code: child.exitCode, out }),
    );
    if (interrupt) child.stdout!.once('data', () => child.kill('SIGINT'));
  });
}

test('the program reads a cluster, and exits with the verdict', async () => {
  const { flags } = await kubernetes([pod('a', { log: limitLine(1024) })]);
  expect(await openflow(['nfr', ...flags])).toEqual({ code: 1, out: expect.stringContaining('below') });
});

test('an interrupted watch exits with its last verdict', async () => {
  const flags = await prometheus(workload('a', 'meeting', 1));
  expect((await openflow(['nfr', '--watch', ...flags], true)).code).toBe(1);
});

test('an unknown command is a usage error', async () => {
  expect(await openflow(['nfrs'])).toEqual({ code: 2, out: '' });
});
