import type { Taint } from 'kubernetes-types/core/v1';
import { tolerates } from '../../checks/placement';
import { Footprint } from '../../core/kubernetes/footprint';
import type { Inspection } from '../../core/synthesis/inspection';
import type { Manifest, PodSpec } from '../../core/kubernetes/types';
import { amountOf, formatAmount } from '../../core/kubernetes/quantity';
import { exceeds } from '../gang';
import { KUEUE_API, type ClusterQueueSpec, type FlavorSpec, type ResourceQuotaSpec } from './model';

/** A ClusterQueue, as far as the app shows it. */
export interface Pool {
  readonly name: string;
  readonly spec: ClusterQueueSpec;
  readonly covered: readonly string[];
  /** The most that it can give on each flavor, borrowing included. A resource that is left out is unbounded. */
  readonly flavors: readonly {
    readonly spec: FlavorSpec;
    readonly covers: readonly string[];
    readonly most: Footprint;
  }[];
}

/** The pools behind the app's LocalQueues, by `namespace/name`. */
export function poolsOf(inspection: Inspection): Map<string, Pool> {
  const byName = (kind: string): Map<string | undefined, Manifest> =>
    new Map(inspection.ofKind(kind, KUEUE_API).map(({ manifest }) => [manifest.metadata.name, manifest]));
  const flavors = byName('ResourceFlavor');
  const pools = new Map(
    [...byName('ClusterQueue')].map(([name = '', { spec }]) => [
      name,
      poolOf(name, (spec ?? {}) as ClusterQueueSpec, flavors),
    ]),
  );
  return new Map(
    [...inspection.specsOf<{ clusterQueue?: string }>('LocalQueue', KUEUE_API)].flatMap(([key, spec]) => {
      const pool = pools.get(spec?.clusterQueue ?? '');
      return pool ? [[key, pool] as const] : [];
    }),
  );
}

function poolOf(name: string, spec: ClusterQueueSpec, flavors: ReadonlyMap<string | undefined, Manifest>): Pool {
  const groups = spec.resourceGroups ?? [];
  // Other members of a cohort may be declared elsewhere, so only a borrowing limit bounds it.
  const most = ({ name: resource, nominalQuota, borrowingLimit }: ResourceQuotaSpec): [string, string | undefined] => [
    resource,
    spec.cohortName && borrowingLimit === undefined
      ? undefined
      : formatAmount(resource, amountOf(resource, nominalQuota) + amountOf(resource, borrowingLimit)),
  ];
  return {
    name,
    spec,
    covered: groups.flatMap((group) => group.coveredResources),
    flavors: groups.flatMap((group) =>
      group.flavors.map((flavor) => ({
        spec: (flavors.get(flavor.name)?.spec ?? {}) as FlavorSpec,
        covers: group.coveredResources,
        most: Footprint.of(Object.fromEntries(flavor.resources.map(most))),
      })),
    ),
  };
}

/** What the flavors that suit any of these pods give together, of the resources that each of them bounds. */
export function capacityOf(pool: Pool, pods?: readonly PodSpec[]): Footprint {
  const flavors = pool.flavors.filter(({ spec }) => pods?.some((pod) => suits(spec, pod)) ?? true);
  const sum = flavors.reduce((all, { most }) => all.plus(most), Footprint.NONE);
  const bounded = sum.resources.filter((resource) =>
    flavors.every(({ covers, most }) => !covers.includes(resource) || most.resources.includes(resource)),
  );
  return Footprint.of(Object.fromEntries(bounded.map((resource) => [resource, sum.quantity(resource)])));
}

function suits({ nodeLabels = {}, nodeTaints = [], tolerations = [] }: FlavorSpec, pod: PodSpec): boolean {
  const tolerated = (taint: Taint): boolean =>
    taint.effect === 'PreferNoSchedule' ||
    [...tolerations, ...(pod.tolerations ?? [])].some((each) => tolerates(each, taint));
  return (
    Object.entries(pod.nodeSelector ?? {}).every(([key, value]) => (nodeLabels[key] ?? value) === value) &&
    nodeTaints.every(tolerated)
  );
}

/** Whether, for each resource, some flavor suits the pod's placement and can hold the whole pod. */
export function hasFlavorFor({ flavors }: Pool, pod: PodSpec, requests: Footprint): boolean {
  const suitable = flavors.filter(({ spec, most }) => suits(spec, pod) && !exceeds(requests, most));
  return Object.keys(requests.toQuantities()).every((resource) =>
    suitable.some(({ covers }) => covers.includes(resource)),
  );
}
