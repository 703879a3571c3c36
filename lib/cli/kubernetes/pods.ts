import type { ContainerStatus, Pod } from 'kubernetes-types/core/v1';
import type { OwnerReference } from 'kubernetes-types/meta/v1';
import { Labels } from '../../core/model/labels';
import { PodRole } from '../../core/model/types';
import { LAUNCHER_NAME } from '../../security/launcher';

/** The main container can be renamed, and injected ones can come before it. */
export function mainContainer({ spec }: Pod): string | undefined {
  const containers = spec?.containers ?? [];
  return (containers.find(({ command }) => command?.some((word) => word.endsWith(LAUNCHER_NAME))) ?? containers[0])
    ?.name;
}

export function mainStatus(pod: Pod): ContainerStatus | undefined {
  return pod.status?.containerStatuses?.find(({ name }) => name === mainContainer(pod));
}

export function isLeader({ metadata }: Pod): boolean {
  return metadata?.labels?.[Labels.ROLE] === PodRole.LEADER;
}

export function controllerOf({ metadata }: Pick<Pod, 'metadata'>): OwnerReference | undefined {
  return metadata?.ownerReferences?.find(({ controller }) => controller);
}

export function hasEnded({ status }: Pod): boolean {
  return status?.phase === 'Succeeded' || status?.phase === 'Failed';
}

export function isRunning({ status }: Pod): boolean {
  return status?.phase === 'Running';
}

/** False for a time that is not known, so that what is in doubt falls inside the window. */
export function isBefore(time: string | undefined, instant: number): boolean {
  return Date.parse(time ?? '') < instant;
}

export function containersOf({ status }: Pod): ContainerStatus[] {
  return [...(status?.initContainerStatuses ?? []), ...(status?.containerStatuses ?? [])];
}
