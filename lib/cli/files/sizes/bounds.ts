import type { IConstruct } from 'constructs';
import type { ResourceQuota } from 'kubernetes-types/core/v1';
import { Footprint } from '../../../core/kubernetes/footprint';
import type { PlannedPod } from '../../../core/model/engine';
import { Inspection } from '../../../core/synthesis/inspection';
import type { Manifest } from '../../../core/kubernetes/types';
import { capacityOf, poolsOf } from '../../../schedulers/kueue/capacity';
import { LEADER_QUEUE } from '../../../schedulers/kueue/check-workloads';
import { QUEUE_LABEL } from '../../../schedulers/kueue/model';
import { GROUP_ANNOTATION, QUEUE_ANNOTATION, type PodGroupSpec } from '../../../schedulers/volcano/check-groups';
import { queuesOf } from '../../../schedulers/volcano/check-queues';
import { queueFacts } from '../../../schedulers/yunikorn/queues';
import { QUEUE } from '../../../schedulers/yunikorn/task-groups';

/** A quota or a queue that a pod counts against. */
export interface Bound {
  readonly kind: 'quota' | 'queue';
  readonly name: string;
  /** By resource, or by `limits.` and a resource. Empty where it is unbounded, or not among the manifests. */
  readonly allows: ReadonlyMap<string, number>;
}

const amounts = (footprint: Footprint | undefined, prefix = ''): [string, number][] =>
  footprint?.resources.map((resource) => [prefix + resource, footprint.amount(resource)]) ?? [];

/** The quotas and queues among a set of manifests. */
export class Bounds {
  readonly inspection: Inspection;
  private readonly pools: ReturnType<typeof poolsOf>;
  private readonly queues: ReturnType<typeof queuesOf>;
  private readonly groups: Map<string, PodGroupSpec | undefined>;

  constructor(manifests: readonly Manifest[]) {
    const objects = manifests.map((manifest) => ({ manifest, own: false, source: {} as IConstruct }));
    this.inspection = new Inspection(objects, [], () => () => {});
    this.pools = poolsOf(this.inspection);
    this.queues = queuesOf(this.inspection);
    this.groups = this.inspection.specsOf('PodGroup');
  }

  of(pod: PlannedPod, namespace: string | undefined): Bound[] {
    const quotas = this.inspection.inNamespace<ResourceQuota>('ResourceQuota', namespace);
    // A scoped quota counts only some pods.
    return [
      ...quotas.filter(({ spec }) => !spec?.scopes?.length && !spec?.scopeSelector).map(quotaBound),
      ...this.queueOf(pod, namespace),
    ];
  }

  private queueOf({ template: { metadata, spec } }: PlannedPod, namespace: string | undefined): Bound[] {
    const { labels = {}, annotations = {} } = metadata ?? {};
    const queue = (name: string | undefined, most: (name: string) => Footprint | undefined): Bound[] =>
      name === undefined ? [] : [{ kind: 'queue', name, allows: new Map(amounts(most(name))) }];
    if (spec.schedulerName === 'volcano') {
      const group = this.groups.get(`${namespace}/${annotations[GROUP_ANNOTATION]}`);
      const name = group?.queue ?? annotations[QUEUE_ANNOTATION];
      return queue(name, () => this.queues.find((each) => each.name === name)?.capability);
    }
    if (spec.schedulerName === 'yunikorn') {
      return queue(labels[QUEUE] ?? annotations[QUEUE], (path) => queueFacts(this.inspection, path)?.max);
    }
    return queue(labels[QUEUE_LABEL] ?? annotations[LEADER_QUEUE], (name) => {
      const pool = this.pools.get(`${namespace}/${name}`);
      return pool && capacityOf(pool);
    });
  }
}

function quotaBound({ metadata, spec }: ResourceQuota): Bound {
  const allows = Object.entries(spec?.hard ?? {}).flatMap(([entry, hard]) => {
    const [, kind, resource] =
      /^(?:(requests|limits)\.|count\/(?=pods$))?(cpu|memory|pods|ephemeral-storage|[^/]+\.[^/]+\/[^/.]+)$/.exec(
        entry,
      ) ?? [];
    return resource && !resource.includes('storageclass')
      ? amounts(Footprint.of({ [resource]: hard }), kind === 'limits' ? 'limits.' : '')
      : [];
  });
  return { kind: 'quota', name: metadata?.name ?? '', allows: new Map(allows) };
}
