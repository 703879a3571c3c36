import type { Report } from '../core/findings/finding';
import type { PodSpec } from '../core/kubernetes/types';
import type { RenderedPod } from '../core/synthesis/inspection';
import { YUNIKORN_RESTRICTED_GANG } from './rules';

export const YUNIKORN = 'yunikorn.apache.org/';

interface TaskGroup {
  readonly name: string;
  readonly minMember: number;
  readonly minResource: Record<string, string>;
}

/** The pods by which YuniKorn holds room for one task group. They are real pods, in the workload's namespace. */
export interface Placeholders {
  readonly count: number;
  readonly spec: PodSpec;
  /** The pod that takes their place. */
  readonly heldFor?: RenderedPod;
}

export const annotationOf = (pod: RenderedPod | undefined, key: string): string | undefined =>
  pod?.template.metadata?.annotations?.[key];

/** None without the annotation, and undefined where YuniKorn would ignore it. */
export function taskGroupsOf(pods: readonly RenderedPod[]): TaskGroup[] | undefined {
  const text = pods.map((pod) => annotationOf(pod, `${YUNIKORN}task-groups`)).find(Boolean);
  try {
    const groups = JSON.parse(text ?? '[]') as TaskGroup[];
    return groups.every(({ name, minMember, minResource }) => name && minMember >= 1 && minResource)
      ? groups
      : undefined;
  } catch {
    return undefined;
  }
}

export function placeholdersOf(pods: readonly RenderedPod[]): Placeholders[] {
  return (taskGroupsOf(pods) ?? []).map(({ name, minMember, minResource }) => ({
    count: minMember,
    spec: { containers: [{ name, resources: { requests: minResource, limits: minResource } }] },
    heldFor: pods.find((pod) => annotationOf(pod, `${YUNIKORN}task-group-name`) === name),
  }));
}

/** For pods under the Pod Security level `restricted`. */
export function checkRestrictedGang(pods: readonly RenderedPod[], report: Report): void {
  if (placeholdersOf(pods).length === 0) return;
  report(
    YUNIKORN_RESTRICTED_GANG,
    'The Pod Security level restricted refuses the placeholders of YuniKorn 1.8 and earlier, which then runs it without a gang, whatever its gangStyle.',
    'On YuniKorn 1.9 or later, acknowledge this. Otherwise set podSecurity: PodSecurity.baseline() on the cluster, or gangStyle: GangStyle.NONE.',
  );
}
