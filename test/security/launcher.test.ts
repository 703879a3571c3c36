import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { Size } from 'cdk8s';
import { Checks, Shortfall, Ulimits, type UlimitsOptions } from 'cdk8s-openflow';
import { unescaped } from '../../lib/core/kubernetes/expansion';
import { parseLimitLine } from '../../lib/security/launcher';
import { driverOf, mainOf, newJob } from '../support/sample';

/** The launcher as the kubelet would start it, under limits that `setup` has lowered. */
function commandLine(options: UlimitsOptions, setup: string, ...program: string[]): string[] {
  const job = newJob({ ulimits: new Ulimits(options) });
  if (options.openFiles) Checks.of(job).acknowledge({ id: 'open-files-too-low', reason: 'Any machine allows this.' });
  const { command } = mainOf(driverOf(job));
  // That file exists only in a container.
  const launcher = command
    .slice(0, -1)
    .map((word: string) => unescaped(word).replace('/dev/termination-log', '/dev/null'));
  return ['-c', `${setup}; exec "$@"`, 'node', ...launcher, ...program];
}

const launch = (options: UlimitsOptions, setup: string, script: string, ...args: string[]) =>
  spawnSync('bash', commandLine(options, setup, 'bash', '-c', script, 'engine', ...args), { encoding: 'utf8' });

const LOW = 'ulimit -Sn 100; ulimit -Hn 200';

test('the soft limit on open files is lifted to the hard one, also above the target', () => {
  const { stdout, stderr, status } = launch({ openFiles: 150 }, LOW, 'ulimit -Sn; ulimit -Hn');
  expect({ stdout, status }).toEqual({ stdout: '200\n200\n', status: 0 });
  expect(stderr.trim().split('\n').map(parseLimitLine)).toEqual([{ name: 'open-files', reached: 200, target: 150 }]);
});

test('below the target it warns and goes on, or fails before the engine starts', () => {
  const warned = launch({ openFiles: 201 }, LOW, 'echo ran');
  expect(warned).toMatchObject({ status: 0, stdout: 'ran\n' });
  expect(warned.stderr).toMatch(/WARNING: open-files is 200 and needs 201; .*NodeLimits/);

  const failed = launch({ openFiles: 201, onShortfall: Shortfall.FAIL }, LOW, 'echo ran');
  expect(failed).toMatchObject({ status: 78, stdout: '' });
  expect(failed.stderr).toMatch(/ERROR: open-files is 200 and needs 201; .*NodeLimits/);
  expect(launch({ openFiles: 200, onShortfall: Shortfall.FAIL }, LOW, 'true').status).toBe(0);
});

test.each([
  ['is left alone without a target', undefined, '16', false],
  ['is raised to its target, and no further', Size.kibibytes(24), '24', false],
  ['is not lowered to its target', Size.kibibytes(8), '16', false],
  ['stops at the hard limit', Size.kibibytes(64), '32', true],
  ['is short of unlimited', 'unlimited' as const, '32', true],
])('another limit %s', (_, lockedMemory, soft, warns) => {
  const setup = 'ulimit -Sl 16; ulimit -Hl 32';
  const { stdout, stderr } = launch({ openFiles: 1, lockedMemory }, setup, 'ulimit -Sl; ulimit -Hl');
  expect([stdout, stderr.includes('WARNING')]).toEqual([`${soft}\n32\n`, warns]);
});

test('a core file size of 0 turns core files off', () => {
  const setup = 'ulimit -Sc hard';
  expect(launch({ openFiles: 1, coreFiles: Size.kibibytes(0) }, setup, 'ulimit -Sc').stdout).toBe('0\n');
});

test('arguments, variables and the exit code pass through unchanged', () => {
  const args = ['a "b"', "$(id) `id` '*'", '', '.*\n'];
  const script = 'printf "<%s>" "$@" "$short" "$hard"; exit 42';
  const { stdout, status } = launch({}, 'export short=s hard=h', script, ...args);
  expect({ stdout, status }).toEqual({ stdout: [...args, 's', 'h'].map((arg) => `<${arg}>`).join(''), status: 42 });
});

test("the engine takes over the launcher's process, and so gets its signals", async () => {
  const engine = 'process.on("SIGTERM", () => process.exit(7)); console.log(process.pid); setTimeout(() => {}, 9000)';
  const child = spawn('bash', commandLine({}, 'true', process.execPath, '-e', engine));
  const [pid] = await once(child.stdout, 'data');
  child.kill('SIGTERM');
  expect([parseInt(String(pid)), (await once(child, 'exit'))[0]]).toEqual([child.pid, 7]);
});
