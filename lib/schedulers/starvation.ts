import type { Report } from '../core/findings/finding';
import type { Footprint } from '../core/kubernetes/footprint';
import { PodRole } from '../core/model/types';
import { describe, exceeds, totalOf, type Member } from './gang';
import { LEADERS_STARVE_WORKERS } from './rules';

interface Tenants {
  readonly capacity: Footprint;
  readonly workloads: { readonly members: readonly Member[]; readonly report: Report }[];
}

/** Gathers the workloads whose leaders are admitted without room for a worker, and finds the queues that they can fill. */
export class Starvation {
  private readonly queues = new Map<string, Tenants>();

  /** @param queue As a message names it. */
  add(queue: string, capacity: Footprint, members: readonly Member[], report: Report): void {
    if (!this.queues.has(queue)) this.queues.set(queue, { capacity, workloads: [] });
    this.queues.get(queue)?.workloads.push({ members, report });
  }

  check(fix: string): void {
    for (const [queue, { capacity, workloads }] of this.queues) {
      const leaders = workloads.flatMap(({ members }) => members.filter(({ role }) => role === PodRole.LEADER));
      if (leaders.length < 2) continue;
      const taken = totalOf(leaders);
      const starved = workloads.find(({ members }) =>
        members.some(({ role, requests }) => role === PodRole.WORKER && exceeds(taken.plus(requests), capacity)),
      );
      const cause = `The ${leaders.length} leaders in ${queue} take ${describe(taken)}. Started together, they leave no room for one of its workers.`;
      starved?.report(LEADERS_STARVE_WORKERS, cause, fix);
    }
  }
}

export const RESERVE_A_WORKER = 'Reserve at least one initial worker with each leader, or enlarge the queue.';
