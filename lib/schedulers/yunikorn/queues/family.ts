import type { IConstruct } from 'constructs';
import { storedChildren } from '../../../core/util/stored-tree';

// In place of `instanceof`, which fails between two copies of the library.
export const QUEUE_MARK = Symbol.for('cdk8s-openflow.YuniKornQueue');
export const CONFIG_MARK = Symbol.for('cdk8s-openflow.YuniKornConfig');

/** A `YuniKornQueue`, as its relatives see it. */
interface Queue extends IConstruct {
  readonly path: string;
  readonly _parent?: boolean;
  _entry(): object;
}

export function isQueue(construct: IConstruct | undefined): construct is Queue {
  return construct !== undefined && QUEUE_MARK in construct;
}

export function isConfig(construct: IConstruct): boolean {
  return CONFIG_MARK in construct;
}

/** The direct children of a queue or a configuration, whatever other constructs stand between. */
export function queuesOf(holder: IConstruct): Queue[] {
  return storedChildren(holder).flatMap((child) => (isQueue(child) ? [child] : isConfig(child) ? [] : queuesOf(child)));
}

/** The constructs of a configuration's queues, by path. Of two namesakes, the later is the one at fault. */
export function queuesByPath(config: IConstruct): Map<string, Queue> {
  const below = (holder: IConstruct): Queue[] => queuesOf(holder).flatMap((each) => [each, ...below(each)]);
  return new Map(below(config).map((queue) => [queue.path, queue]));
}
