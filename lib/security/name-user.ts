import type { PodDraft } from '../core/pod/pod-draft';
import type { Distribution } from '../core/props/distribution';
import { ENGINES } from '../core/props/engines';

const PASSWD = '/etc/passwd';

/** Whether the image is known to have a passwd entry for this uid. */
export function hasName(uid: number, image: string | undefined, distribution: Distribution): boolean {
  const isNamed = distribution._namesUser ?? ENGINES.get(distribution.engine)?.namesUser?.(image ?? '') ?? true;
  return uid === 0 || (uid === distribution.uid && isNamed);
}

/**
 * Hadoop's login fails for a uid that has no name, and an entrypoint cannot add one on a read-only root. The file hides
 * the image's other users, which one process does not need.
 */
export function nameUser(pod: PodDraft, distribution: Distribution): void {
  const { container, spec } = pod;
  const { runAsUser: uid, runAsGroup: gid = 0 } = { ...spec.securityContext, ...container.securityContext };
  // A platform that assigns the uid, such as OpenShift, also names it.
  if (uid === undefined || hasName(uid, container.image, distribution)) return;
  if (container.volumeMounts?.some(({ mountPath }) => mountPath === PASSWD || mountPath === '/etc')) return;
  const { userName } = distribution;
  pod.files.set(PASSWD, `root:x:0:0:root:/root:/bin/bash\n${userName}:x:${uid}:${gid}::/tmp:/bin/bash\n`);
}
