import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** A process can end at any moment. */
function orElse<T>(fallback: T, read: () => T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

const procFile = (path: string) => orElse('', () => readFileSync(`/proc/${path}`, 'utf8'));

/** The live processes of the session that a detached child leads. PySpark's workers leave its group, but not this. */
export function membersOf(leader: number): number[] {
  return readdirSync('/proc')
    .map(Number)
    .filter((pid) => {
      const [state, , , session] = pid
        ? procFile(`${pid}/stat`)
            .replace(/^.*\) /s, '')
            .split(' ')
        : [];
      return Number(session) === leader && state !== 'Z';
    });
}

export function signal(pid: number, name: NodeJS.Signals): void {
  orElse(false, () => process.kill(pid, name));
}

export function commandLineOf(pid: number): string {
  return procFile(`${pid}/cmdline`).replaceAll('\0', ' ').trim();
}

/** The TCP ports on which these processes listen beyond loopback. */
export function exposedPortsOf(pids: readonly number[]): number[] {
  const [LISTEN, LOOPBACK] = ['0A', /^((0{16}FFFF0000)?\w{6}7F|0{24}01000000):/];
  const exposed = `${procFile('net/tcp')}${procFile('net/tcp6')}`
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([, address, , state]) => state === LISTEN && !LOOPBACK.test(address!));
  if (exposed.length === 0) return [];
  const open = pids.flatMap((pid) =>
    orElse([], () => readdirSync(`/proc/${pid}/fd`)).map((fd) =>
      orElse('', () => readlinkSync(`/proc/${pid}/fd/${fd}`)),
    ),
  );
  return exposed.filter((row) => open.includes(`socket:[${row[9]}]`)).map((row) => parseInt(row[1]!.slice(-4), 16));
}
