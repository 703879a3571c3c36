import { SizeRoundingBehavior } from 'cdk8s';
import type { Construct } from 'constructs';
import { useStandardChecks } from '../../checks';
import { Declaration, objectsOf } from '../../core/synthesis/declaration';
import type { Declarations } from '../../core/synthesis/rendering';
import { nameOf, type NameRef } from '../../core/kubernetes/types';
import { chooseName, MAX_LABEL } from '../../core/kubernetes/names';
import * as is from '../../core/props/validators';
import { Synthesis } from '../../core/synthesis/synthesis';
import { isInstance } from '../../core/util/instances';
import { QUEUE_RESOURCES, quantitiesOf, type QueueResources } from '../queue-resources';
import { checkVolcanoQueues, VOLCANO_API } from './check-queues';

export interface VolcanoQueueProps {
  /** @default - made of the construct's id */
  readonly name?: string;
  /**
   * The most that its workloads may use together.
   * @default - no limit
   */
  readonly capability?: QueueResources;
  /**
   * Its share when others want theirs. Only Volcano's `capacity` plugin reads it.
   * @default - the same as `guarantee`, which Volcano does not accept without it
   */
  readonly deserved?: QueueResources;
  /**
   * What is kept free for it.
   * @default - nothing
   */
  readonly guarantee?: QueueResources;
  /**
   * Its share under the default `proportion` plugin, from 1 to 65535.
   * @default 1
   */
  readonly weight?: number;
  /**
   * Higher is served first.
   * @default 0
   */
  readonly priority?: number;
  /**
   * Whether other queues may take back what it uses beyond its share.
   * @default true
   */
  readonly reclaimable?: boolean;
  /**
   * Only the `capacity` plugin with `enableHierarchy` reads it, and only leaves then take work.
   * @default - the enclosing VolcanoQueue, else the root
   */
  readonly parent?: NameRef;
}

const notZero = is.matching('a cpu and a memory above 0, since Volcano takes 0 for no limit', (value) => {
  const { cpu, memory } = Object(value) as QueueResources;
  return (
    cpu !== 0 &&
    !(is.hasMethod(memory, 'toKibibytes') && memory?.toKibibytes({ rounding: SizeRoundingBehavior.NONE }) === 0)
  );
});

const PROPS = is.struct<VolcanoQueueProps>({
  name: is.nonEmptyString,
  capability: (value, ...rest) => notZero(value, ...rest) && QUEUE_RESOURCES(value, ...rest),
  deserved: QUEUE_RESOURCES,
  guarantee: QUEUE_RESOURCES,
  weight: is.integer(1),
  priority: is.integer(0),
  reclaimable: is.boolean,
  parent: is.nameRef,
});

/** A Volcano queue, which belongs to no namespace. */
export class VolcanoQueue extends Declaration {
  readonly name: string;
  readonly namespace = undefined;
  private readonly props: VolcanoQueueProps;

  constructor(scope: Construct, id: string, props: VolcanoQueueProps = {}) {
    super(scope, id);
    const synthesis = Synthesis.of(this);
    useStandardChecks(this);
    synthesis.addCheck(checkVolcanoQueues);
    this.props = is.checked(props, PROPS, synthesis.reporter(this));
    this.name = chooseName(this, scope, this.props.name, MAX_LABEL, synthesis.reporter(this));
  }

  /** @internal */
  protected _declare(): Declarations {
    const { capability, deserved, guarantee, weight, priority, reclaimable } = this.props;
    const parent =
      this.props.parent ??
      this.node.scopes.findLast((scope): scope is VolcanoQueue => scope !== this && isInstance(scope, VolcanoQueue));
    const spec = {
      ...{ weight, priority, reclaimable },
      parent: parent && nameOf(parent),
      capability: quantitiesOf(capability),
      deserved: quantitiesOf(deserved ?? guarantee),
      guarantee: guarantee && { resource: quantitiesOf(guarantee) },
    };
    const manifest = { apiVersion: VOLCANO_API, kind: 'Queue', metadata: { name: this.name }, spec };
    return { objects: [{ id: 'Resource', manifest, after: objectsOf(parent) }] };
  }
}
