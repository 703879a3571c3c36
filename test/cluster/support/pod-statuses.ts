import { setTimeout as sleep } from 'node:timers/promises';
import { getJson, kubectl } from '../rig';

export type Phase = 'Running' | 'Succeeded' | 'Failed';

/**
 * On the control plane nothing runs a pod. This writes the statuses that a kubelet would, so that the real controllers
 * act on them: `phaseOf` says how far each pod has come, and a pod whose Secret is missing stays Pending.
 * It returns a function that stops it.
 */
export function writePodStatuses(namespace: string, phaseOf: (pod: any) => Phase | Promise<Phase>) {
  // A pod can go at any moment, and the next round sees whatever failed.
  const onPod = (verb: string, pod: any, ...args: string[]) =>
    kubectl([verb, 'pod', '-n', namespace, pod.metadata.name, ...args], { allowFailure: true });

  async function round() {
    const { items } = await getJson(['pods,secrets', '-n', namespace]);
    const secrets = items.filter(({ kind }: any) => kind === 'Secret').map(({ metadata }: any) => metadata.name);
    for (const pod of items.filter(({ spec }: any) => spec?.nodeName)) {
      const { phase: last } = pod.status;
      if (['Succeeded', 'Failed'].includes(last)) {
        if (pod.metadata.deletionTimestamp) await onPod('delete', pod, '--force', '--wait=false');
        continue;
      }
      const lacksSecret = (pod.spec.containers[0].env ?? []).some(
        ({ valueFrom }: any) => valueFrom?.secretKeyRef && !secrets.includes(valueFrom.secretKeyRef.name),
      );
      const phase = pod.metadata.deletionTimestamp ? 'Failed' : lacksSecret ? last : await phaseOf(pod);
      if (phase === last) continue;
      await onPod('patch', pod, '--subresource=status', '--patch', JSON.stringify({ status: statusOf(pod, phase) }));
    }
  }

  let isStopped = false;
  const rounds = (async () => {
    while (!isStopped) await round().then(() => sleep(500));
  })();
  return () => {
    isStopped = true;
    return rounds;
  };
}

function statusOf({ spec, status }: any, phase: Phase) {
  const now = new Date().toISOString().replace(/\.\d+/, '');
  const startedAt = status.startTime ?? now;
  const state =
    phase === 'Running'
      ? { running: { startedAt } }
      : { terminated: { exitCode: Number(phase === 'Failed'), startedAt, finishedAt: now } };
  return {
    phase,
    startTime: startedAt,
    containerStatuses: spec.containers.map(({ name, image }: any) => ({
      name,
      image,
      imageID: '',
      ready: phase === 'Running',
      restartCount: 0,
      state,
    })),
  };
}
