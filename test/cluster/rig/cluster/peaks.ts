import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { MEBIBYTE, type Amounts, type Caps } from './caps';
import { childOf, memoryStatistics, PODS_CGROUP, readAmount, SUITES_CGROUP, type Cgroup } from './cgroups';

const SAMPLE_INTERVAL_MS = 500;

/** Follows what the node uses. The function that it returns stops that, and gives the lines of a report. */
export function watchPeaks(node: Cgroup, caps: Caps): () => string[] {
  const peaks = [
    new Peak('the node', node, caps.node),
    new Peak('its pods', childOf(node, PODS_CGROUP), caps.pods),
    new Peak('its suites', childOf(node, SUITES_CGROUP), { ...caps.node, processes: caps.suiteProcesses }),
  ];
  const sample = () => peaks.forEach((peak) => peak.sample());
  const timer = setInterval(sample, SAMPLE_INTERVAL_MS).unref();
  return () => {
    clearInterval(timer);
    sample();
    const reached = peaks.flatMap((peak) => peak.capsReached());
    return [...peaks.map(String), reached.length > 0 ? `Caps reached: ${reached.join(', ')}` : 'No cap was reached'];
  };
}

class Peak {
  private memory = 0;
  /** The kernel keeps a peak only with the file cache, which it drops before it kills anything. */
  private memoryWithoutCache = 0;
  private processes = 0;

  constructor(
    private readonly name: string,
    private readonly cgroup: Cgroup,
    private readonly cap: Amounts,
  ) {}

  sample(): void {
    const { memory, pids } = this.cgroup;
    try {
      const [anonymous = 0, shared = 0] = memoryStatistics(this.cgroup, 'total_rss', 'total_shmem');
      this.memoryWithoutCache = Math.max(this.memoryWithoutCache, anonymous + shared);
      this.memory = readAmount(memory, 'memory.max_usage_in_bytes');
      // Older kernels keep no peak of processes.
      const file = existsSync(join(pids, 'pids.peak')) ? 'pids.peak' : 'pids.current';
      this.processes = Math.max(this.processes, readAmount(pids, file));
    } catch (error) {
      // The cgroup is not there yet, or the node has died. The last sample then stands.
      if (!['ENOENT', 'ENODEV'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
  }

  capsReached(): string[] {
    return [
      // Memory is charged in batches, so the peak can stop just short of the cap.
      ...(this.memory >= this.cap.memory - MEBIBYTE ? [`memory of ${this.name}`] : []),
      ...(this.processes >= this.cap.processes ? [`processes of ${this.name}`] : []),
    ];
  }

  toString(): string {
    const [peak, cap, bare] = [this.memory, this.cap.memory, this.memoryWithoutCache].map((bytes) =>
      Math.round(bytes / MEBIBYTE),
    );
    const processes = `${this.processes} of ${this.cap.processes} processes`;
    return `Peak of ${this.name}: ${peak} of ${cap} MiB (${bare} without the file cache), ${processes}`;
  }
}
