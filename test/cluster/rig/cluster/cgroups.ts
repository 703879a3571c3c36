import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';

/** The folders of one cgroup. In cgroup v1, each controller has a hierarchy of its own. */
export interface Cgroup {
  readonly memory: string;
  readonly pids: string;
}

/** The kubelet makes this child of the node's cgroup, and limits it to what is allocatable. */
export const PODS_CGROUP = 'kubepods';
/** The child of the node's cgroup for Jest and what it starts. */
export const SUITES_CGROUP = 'suites';

export function ownCgroup(): Cgroup {
  return { memory: ownFolder('memory'), pids: ownFolder('pids') };
}

export function childOf({ memory, pids }: Cgroup, name: string): Cgroup {
  return { memory: join(memory, name), pids: join(pids, name) };
}

/** Reads a file that holds one number, or the word `max`. */
export function readAmount(folder: string, file: string): number {
  const text = readFileSync(join(folder, file), 'utf8').trim();
  return text === 'max' ? Infinity : Number(text);
}

export function memoryStatistics({ memory }: Cgroup, ...names: string[]): number[] {
  const text = readFileSync(join(memory, 'memory.stat'), 'utf8');
  return names.map((name) => Number(new RegExp(`^${name} (\\d+)$`, 'm').exec(text)?.[1] ?? 0));
}

function ownFolder(controller: keyof Cgroup): string {
  const path = new RegExp(`[:,]${controller}[^:]*:(.*)`).exec(readFileSync('/proc/self/cgroup', 'utf8'))![1]!;
  const mounts = execFileSync('findmnt', ['-rn', '-o', 'TARGET,FSROOT', '-t', 'cgroup', '-O', controller]);
  const [mountPoint, mountRoot] = mounts.toString().split(/\s/);
  // In a container, the mount may show only a part of the hierarchy.
  return join(mountPoint!, relative(mountRoot!, path));
}
