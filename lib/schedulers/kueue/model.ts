import type { Taint, Toleration } from 'kubernetes-types/core/v1';
import type { LabelSelector } from 'kubernetes-types/meta/v1';

export const KUEUE_API = 'kueue.x-k8s.io/v1beta2';
export const PREFIX = 'kueue.x-k8s.io/';
export const QUEUE_LABEL = `${PREFIX}queue-name`;

export interface FlavorSpec {
  readonly nodeLabels?: Readonly<Record<string, string>>;
  readonly nodeTaints?: readonly Taint[];
  readonly tolerations?: readonly Toleration[];
  readonly topologyName?: string;
}

export interface ResourceQuotaSpec {
  readonly name: string;
  readonly nominalQuota: string;
  readonly borrowingLimit?: string;
  readonly lendingLimit?: string;
}

export interface ResourceGroup {
  readonly coveredResources: readonly string[];
  readonly flavors: readonly { readonly name: string; readonly resources: readonly ResourceQuotaSpec[] }[];
}

export interface ClusterQueueSpec {
  readonly cohortName?: string;
  readonly namespaceSelector?: LabelSelector;
  readonly resourceGroups?: readonly ResourceGroup[];
  readonly preemption?: {
    readonly reclaimWithinCohort?: string;
    readonly borrowWithinCohort?: { readonly policy?: string };
  };
  readonly flavorFungibility?: {
    readonly preference?: string;
    readonly whenCanBorrow?: string;
    readonly whenCanPreempt?: string;
  };
}
