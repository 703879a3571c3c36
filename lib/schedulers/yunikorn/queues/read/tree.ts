import { PARTITION, ROOT } from '../names';
import { impliedRoot } from './decode';
import type { PartitionConfig, QueueConfig } from './document';

export interface Queue {
  /** In lower case, as the scheduler has it. */
  readonly path: string;
  readonly config: QueueConfig;
  readonly parent?: Queue;
  readonly children: readonly Queue[];
  readonly isLeaf: boolean;
}

export interface Partition {
  /** In lower case. */
  readonly name: string;
  readonly config: PartitionConfig;
  readonly root: Queue;
  /** All of them, each after its parent. */
  readonly queues: readonly Queue[];
}

/** Completes a partition as YuniKorn does: it has one root, which is a parent and holds the partition's limits. */
export function partitionOf(config: PartitionConfig): Partition {
  const [first, ...others] = config.queues ?? [];
  const top = first?.name.toLowerCase() === ROOT && others.length === 0 ? first : impliedRoot(ROOT, config.queues);
  const root = queueOf({ ...top, parent: true, limits: top.limits?.length ? top.limits : config.limits });
  const from = (queue: Queue): Queue[] => [queue, ...queue.children.flatMap(from)];
  return { name: config.name.toLowerCase() || PARTITION, config, root, queues: from(root) };
}

function queueOf(config: QueueConfig, parent?: Queue): Queue {
  const name = config.name.toLowerCase();
  const children: Queue[] = [];
  const isLeaf = !config.parent && !config.queues?.length;
  const queue = { path: parent ? `${parent.path}.${name}` : name, config, parent, children, isLeaf };
  for (const child of config.queues ?? []) children.push(queueOf(child, queue));
  return queue;
}

/** The queue, then its ancestors up to the root. */
export function lineageOf(queue: Queue | undefined): Queue[] {
  return queue ? [queue, ...lineageOf(queue.parent)] : [];
}

/** The queue at a lower-case path, or else the last that exists on the way to it. */
export function nearestQueue({ root, queues }: Partition, path: string): Queue {
  return queues.findLast((queue) => `${path}.`.startsWith(`${queue.path}.`)) ?? root;
}

export function hasTemplate({ config }: Queue): boolean {
  const { maxapplications, properties, resources } = config.childtemplate;
  return (
    maxapplications > 0 || Object.values({ ...properties, ...resources.guaranteed, ...resources.max }).some(Boolean)
  );
}
