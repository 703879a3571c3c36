import type { Distribution } from '../core/props/distribution';
import { allContainers, type Container } from '../core/kubernetes/types';
import { Mount } from '../core/props/mount';
import { toName } from '../core/kubernetes/names';
import type { PodDraft } from '../core/pod/pod-draft';
import type { PodSecurity, PodSecurityOptions } from './pod-security';

/** Fills in what the `restricted` level asks for, wherever the pod does not say otherwise. */
export function harden(pod: PodDraft, { hardening }: PodSecurity, distribution: Distribution): void {
  if (hardening) {
    hardenPod(pod, hardening, distribution);
    for (const container of allContainers(pod.spec)) hardenContainer(container, pod.spec.securityContext?.runAsUser);
    if (hardening.readOnlyRootFilesystem ?? !distribution.writesToRoot) {
      (pod.container.securityContext ??= {}).readOnlyRootFilesystem ??= true;
    }
  }
  pod.writablePaths.push(...distribution.writablePaths);
  if (pod.container.securityContext?.readOnlyRootFilesystem) addWritablePaths(pod);
}

function hardenPod(pod: PodDraft, options: PodSecurityOptions, distribution: Distribution): void {
  const context = (pod.spec.securityContext ??= {});
  const image = options.assignedIds ? undefined : distribution;
  // By number, since the kubelet cannot tell that a user given by name is not root.
  context.runAsUser ??= options.uid ?? image?.uid;
  context.runAsGroup ??= options.gid ?? image?.gid;
  context.fsGroup ??= options.fsGroup ?? options.gid ?? image?.gid;
  // The default changes the owner of every file on a claim, at each start.
  if (context.fsGroup !== undefined) context.fsGroupChangePolicy ??= 'OnRootMismatch';
  context.runAsNonRoot ??= context.runAsUser !== 0;
  context.seccompProfile ??= { type: 'RuntimeDefault' };
}

function hardenContainer(container: Container, podUser: number | undefined): void {
  const context = (container.securityContext ??= {});
  // A container that asks for root or for privilege needs what the settings below take away.
  if (context.runAsUser === 0) context.runAsNonRoot ??= false;
  if ((context.runAsUser ?? podUser) === 0 || context.privileged) return;
  if (!context.capabilities?.add?.some((name) => name.endsWith('SYS_ADMIN'))) {
    context.allowPrivilegeEscalation ??= false;
  }
  (context.capabilities ??= {}).drop ??= ['ALL'];
}

function addWritablePaths(pod: PodDraft): void {
  for (const path of pod.writablePaths) {
    if (pod.container.volumeMounts?.some(({ mountPath }) => mountPath.replace(/\/$/, '') === path)) continue;
    pod.addVolume(toName(`openflow/${path.split('/').pop()}`, 63), Mount.emptyDir(path));
  }
}
