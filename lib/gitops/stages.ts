import type { Manifest } from '../core/kubernetes/types';

/** What admission looks up when it is shown another object. */
const LOOKED_UP =
  /^(Namespace|CustomResourceDefinition|ServiceAccount|(Cluster)?Role|ResourceQuota|LimitRange|.+Class)$/;

const isQueue = ({ apiVersion, kind }: Manifest): boolean =>
  kind === 'Queue' && apiVersion.startsWith('scheduling.volcano.sh/');

/**
 * Splits objects so that each stage passes a dry run once the earlier ones exist. There are always two, and one more
 * for each level of child queues. It goes by kind and not by use, since an object that moved to a later stage would be
 * pruned from the earlier one first.
 */
export function inStages(objects: readonly Manifest[]): Manifest[][] {
  const first = objects.filter(({ kind }) => LOOKED_UP.test(kind));
  const stages = [first];
  let queues = objects.filter(isQueue);
  for (let level = 0; queues.length > 0; level++) {
    const waiting = new Set(queues.map(({ metadata }) => metadata.name));
    const children = queues.filter(({ spec }) => waiting.has((spec as { parent?: string } | undefined)?.parent));
    // Parents that form a ring have no order.
    const later = children.length < queues.length ? children : [];
    (stages[level] ??= []).push(...queues.filter((queue) => !later.includes(queue)));
    queues = later;
  }
  return [...stages, objects.filter((object) => !LOOKED_UP.test(object.kind) && !isQueue(object))];
}
