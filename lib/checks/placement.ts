import type { LimitRange, Taint, Toleration } from 'kubernetes-types/core/v1';
import type { RuntimeClass } from 'kubernetes-types/node/v1';
import type { Inspection, RenderedPod, RenderedWorkload } from '../core/synthesis/inspection';
import type { PodSpec } from '../core/kubernetes/types';
import { admitted } from './limit-range';
import { selects, type LabelSet } from './selectors';

export const KUEUE_QUEUE = 'kueue.x-k8s.io/queue-name';

/** The pod as the scheduler gets it: with a LimitRange's defaults, and a RuntimeClass's overhead and placement. */
export function asScheduled(pod: RenderedPod, namespace: string | undefined, inspection: Inspection): PodSpec {
  const spec = admitted(pod, inspection.inNamespace<LimitRange>('LimitRange', namespace), () => {});
  if (spec.runtimeClassName === undefined) return spec;
  const found = inspection
    .ofKind('RuntimeClass')
    .find(({ manifest }) => manifest.metadata.name === spec.runtimeClassName);
  const { overhead, scheduling } = (found?.manifest ?? {}) as Partial<RuntimeClass>;
  return {
    ...spec,
    overhead: spec.overhead ?? overhead?.podFixed,
    nodeSelector: { ...scheduling?.nodeSelector, ...spec.nodeSelector },
    tolerations: [...(spec.tolerations ?? []), ...(scheduling?.tolerations ?? [])],
  };
}

export function tolerates({ key, operator, value = '', effect }: Toleration, taint: Taint): boolean {
  const sameKey = !key || key === taint.key;
  return (
    sameKey && (effect || taint.effect) === taint.effect && (operator === 'Exists' || value === (taint.value ?? ''))
  );
}

/** Whether a pod's node selector and required node affinity allow a node with these labels. */
export function allowsNode(spec: PodSpec, labels: LabelSet, unknown: (key: string) => boolean): boolean {
  const terms = spec.affinity?.nodeAffinity?.requiredDuringSchedulingIgnoredDuringExecution?.nodeSelectorTerms;
  return (
    selects({ matchLabels: spec.nodeSelector }, labels, unknown) &&
    (terms?.some(({ matchExpressions }) => selects({ matchExpressions }, labels, unknown)) ?? true)
  );
}

export function isUnderKueue({ controller, pods }: RenderedWorkload): boolean {
  return [controller, ...pods.map(({ template }) => template)].some((each) => each?.metadata?.labels?.[KUEUE_QUEUE]);
}
