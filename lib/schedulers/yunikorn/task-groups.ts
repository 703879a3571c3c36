import type { PodSpec } from '../../core/kubernetes/types';

export const PREFIX = 'yunikorn.apache.org/';
export const TASK_GROUPS = `${PREFIX}task-groups`;
export const QUEUE = `${PREFIX}queue`;

const PLACEMENT = ['nodeSelector', 'tolerations', 'affinity', 'topologySpreadConstraints'] as const;

export type Placement = Pick<PodSpec, (typeof PLACEMENT)[number]>;

/** Placeholder pods that hold room for one kind of pod. */
export interface TaskGroup extends Placement {
  readonly name: string;
  readonly minMember: number;
  readonly minResource: Readonly<Record<string, string>>;
}

/** What a placeholder must share with its pod to end up on a node that the pod can use. */
export function placementOf(source: Placement): Placement {
  return Object.fromEntries(PLACEMENT.map((field) => [field, source[field]]));
}
