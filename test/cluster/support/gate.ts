import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Site } from './deploy';
import { runningPods, until } from './observe';

/** The gate at which the tasks of jobs/gated_rollup.py wait. */
export function gateOf({ namespace, data }: Site, job: string) {
  const directory = join(data, `${job}-gate`);
  mkdirSync(directory);
  chmodSync(directory, 0o777);
  return {
    open: () => writeFileSync(join(directory, 'open'), ''),
    /** The job's executors, once each is in the middle of a task. */
    reached: (count: number) =>
      until(namespace, `${count} executors of ${job} at the gate`, async () => {
        const running = await runningPods(namespace, `openflow/workload=${job},openflow/role=worker`);
        const waiting = running.filter((pod) => existsSync(join(directory, pod.spec.hostname)));
        return waiting.length >= count && waiting;
      }),
  };
}
