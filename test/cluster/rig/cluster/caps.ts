import { existsSync } from 'node:fs';
import { totalmem } from 'node:os';
import { dirname, join } from 'node:path';
import { memoryStatistics, readAmount, type Cgroup } from './cgroups';

export const MEBIBYTE = 2 ** 20;

export interface Amounts {
  /** In bytes. */
  readonly memory: number;
  /** The kernel counts each thread as one. */
  readonly processes: number;
}

export interface Caps {
  /** For everything: the cluster's programs, the pods and the suites. */
  readonly node: Amounts;
  /** Lower, so that a runaway pod meets this cap while the cluster's programs still have room. */
  readonly pods: Amounts;
  /** Processes only: when memory runs out, the kernel can choose what to kill, and join-node.sh guides it. */
  readonly suiteProcesses: number;
}

export function capsWithin(available: Amounts): Caps {
  const wholeMebibytes = (bytes: number) => Math.floor(bytes / MEBIBYTE) * MEBIBYTE;
  const memory = wholeMebibytes(available.memory / 2);
  const processes = Math.floor(available.processes / 4);
  return {
    node: { memory, processes },
    pods: { memory: wholeMebibytes(memory * 0.75), processes: Math.floor(processes / 2) },
    suiteProcesses: Math.floor(processes / 4),
  };
}

/** The machine's size, as the kubelet measures it. Since Linux 6.14, `pid_max` differs between pid namespaces. */
export function machineSize(): Amounts {
  const processes = Math.min(...['pid_max', 'threads-max'].map((file) => readAmount('/proc/sys/kernel', file)));
  return { memory: totalmem(), processes };
}

/** The machine's size, or less where the cgroup or one above it has a limit. */
export function availableIn(cgroup: Cgroup): Amounts {
  let { memory, processes } = machineSize();
  memory = Math.min(memory, ...memoryStatistics(cgroup, 'hierarchical_memory_limit'));
  for (let folder = cgroup.pids; existsSync(join(folder, 'pids.max')); folder = dirname(folder)) {
    processes = Math.min(processes, readAmount(folder, 'pids.max'));
  }
  return { memory, processes };
}
