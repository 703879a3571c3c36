import { childOf, PODS_CGROUP, readAmount } from './cluster/cgroups';
import { context } from './context';
import { getJson, kubectl } from './kubectl';
import { removeAdmissionWebhooks } from './kueue/webhooks';
import { madeNamespaces } from './made-namespaces';
import { waitFor } from './wait-for';

/** Pods, after everything that would make them again. */
const KINDS = 'cronjobs,jobs,deployments,statefulsets,daemonsets,replicasets,replicationcontrollers,pods';

interface Leftover {
  readonly kind: string;
  readonly metadata: { readonly namespace: string; readonly name: string; readonly finalizers?: readonly string[] };
}

/** Removes the pods of earlier suites, and resolves once they are gone. Jest calls it before each suite. */
export default async function removeLeftovers(): Promise<void> {
  const { auditLog, nodeCgroup } = context();
  const startedByRig = auditLog !== undefined;
  // A suite that was killed leaves Kueue's webhooks, and they would refuse every change to a pod.
  if (startedByRig) await removeAdmissionWebhooks();

  let left: Leftover[] = [];
  const areGone = async () => {
    const { items } = await getJson<{ items: Leftover[] }>([KINDS, '--all-namespaces']);
    const made = madeNamespaces();
    left = items.filter(({ metadata }) => startedByRig || made.includes(metadata.namespace));
    if (left.length > 0) await remove(left);
    return left.length === 0;
  };
  await waitFor("the last suite's pods to go", areGone).catch((cause: Error) => {
    const names = left.map(({ kind, metadata }) => `${kind} ${metadata.namespace}/${metadata.name}`);
    throw new Error([cause.message, ...names].join('\n  '), { cause });
  });

  // The containers of a pod that a suite deleted by force outlive its object.
  if (nodeCgroup) {
    const { pids } = childOf(nodeCgroup, PODS_CGROUP);
    await waitFor("the last suite's containers to end", () => readAmount(pids, 'pids.current') === 0);
  }
}

async function remove(leftovers: readonly Leftover[]): Promise<void> {
  const { items: nodes } = await getJson(['nodes']);
  // Only a kubelet confirms that a scheduled pod has ended.
  const hasKubelet = nodes.some(({ status }: any) => status.nodeInfo?.kubeletVersion);
  const haste = hasKubelet ? ['--grace-period=1'] : ['--grace-period=0', '--force'];
  for (const namespace of new Set(leftovers.map(({ metadata }) => metadata.namespace))) {
    await kubectl(['delete', KINDS, '--all', '-n', namespace, '--wait=false', ...haste]);
  }

  // Kueue's manager has stopped, and nothing else removes its finalizers.
  for (const { kind, metadata } of leftovers) {
    const finalizers = metadata.finalizers?.filter((finalizer) => finalizer.startsWith('kueue.x-k8s.io/')) ?? [];
    if (finalizers.length === 0) continue;
    const patch = JSON.stringify({ metadata: { '$deleteFromPrimitiveList/finalizers': finalizers } });
    // It may be gone by now. If not, the next round tries again.
    await kubectl(['patch', kind, metadata.name, '-n', metadata.namespace, '-p', patch], { allowFailure: true });
  }
}
