import type { VolumeMount } from 'kubernetes-types/core/v1';

/** Whether a path is this directory, or lies inside it. */
export function isBelow(path: string | undefined, directory: string): boolean {
  return `${path}/`.startsWith(`${directory.replace(/\/$/, '')}/`);
}

/** The innermost mount that a path is on. */
export function mountOf(mounts: readonly VolumeMount[] | undefined, path: string): VolumeMount | undefined {
  return mounts
    ?.filter(({ mountPath = '' }) => isBelow(path, mountPath))
    .sort((a, b) => b.mountPath?.length - a.mountPath?.length)[0];
}
