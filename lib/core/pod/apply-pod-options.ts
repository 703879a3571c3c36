import { addEnvironment, type EnvAliases } from './environment';
import type { Report } from '../findings/finding';
import { sortedEntries, unlessEmpty } from '../util/json';
import type { Container } from '../kubernetes/types';
import type { PodDraft } from './pod-draft';
import type { PodOptions } from '../props/pod-options';

/** One map of the options over all layers, where a later layer wins. */
function layered<T>(
  layers: readonly PodOptions[],
  pick: (options: PodOptions) => Readonly<Record<string, T>> | undefined,
): Map<string, T> {
  const merged = new Map<string, T>();
  for (const options of layers) for (const [key, value] of Object.entries(pick(options) ?? {})) merged.set(key, value);
  return merged;
}

/** Applies everything but the overlays, from the widest layer to the narrowest. */
export function applyPodOptions(
  pod: PodDraft,
  layers: readonly PodOptions[],
  aliases: EnvAliases,
  report: Report,
): void {
  for (const options of layers) {
    // Sidecars start first, so that init containers can use them.
    const sidecars = (options.sidecars ?? []).map((sidecar): Container => ({ ...sidecar, restartPolicy: 'Always' }));
    pod.merge({
      metadata: { labels: options.labels, annotations: options.annotations },
      spec: {
        nodeSelector: unlessEmpty(options.nodeSelector),
        tolerations: unlessEmpty([...(options.tolerations ?? [])]),
        affinity: options.affinity,
        topologySpreadConstraints: unlessEmpty([...(options.topologySpreadConstraints ?? [])]),
        priorityClassName: options.priorityClassName,
        runtimeClassName: options.runtimeClassName,
        schedulerName: options.schedulerName,
        initContainers: unlessEmpty([...sidecars, ...(options.initContainers ?? [])]),
      },
    });
  }
  for (const [name, mount] of sortedEntries(layered(layers, ({ volumes }) => volumes))) pod.addVolume(name, mount);
  addEnvironment(
    pod,
    layered(layers, ({ env }) => env),
    aliases,
    report,
  );
}
