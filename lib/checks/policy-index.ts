import type { NetworkPolicySpec } from 'kubernetes-types/networking/v1';
import type { Inspection } from '../core/synthesis/inspection';
import { append } from '../core/util/collections';
import { requirementsOf, selects, type LabelSet } from './selectors';

/** Labels that a controller or an engine gives a pod, and that no template shows. */
const ADDED_LATER =
  /^(spark-|mr3-|(batch|apps|statefulset)\.kubernetes\.io\/|(job-name|controller-uid|app|component|type)$)/;

export interface Policy {
  readonly name?: string;
  readonly own: boolean;
  readonly spec: NetworkPolicySpec;
}

export function unknownOn(labels: LabelSet): (key: string) => boolean {
  return (key) => labels[key] === undefined && ADDED_LATER.test(key);
}

/** Whether a policy that may select a pod surely does, whatever labels the pod gets later. */
export function surelySelects({ spec }: Policy, labels: LabelSet): boolean {
  return !requirementsOf(spec.podSelector ?? {}).some(({ key }) => unknownOn(labels)(key));
}

/** The app's NetworkPolicies, each filed under its rarest label, since there may be one for every workload. */
export class PolicyIndex {
  private readonly byLabel = new Map<string, Policy[]>();

  constructor(inspection: Inspection) {
    const counts = new Map<string, number>();
    const policies = inspection.ofKind('NetworkPolicy', 'networking.k8s.io/v1').map(({ manifest, own }) => {
      const { name, namespace } = manifest.metadata;
      const spec = (manifest.spec ?? {}) as NetworkPolicySpec;
      const labels = Object.entries(spec.podSelector?.matchLabels ?? {}).filter(([key]) => !ADDED_LATER.test(key));
      const keys = labels.map((pair) => `${namespace} ${pair.join('=')}`);
      for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
      return { policy: { name, own, spec }, keys, namespace };
    });
    for (const { policy, keys, namespace } of policies) {
      const [key = `${namespace} `] = keys.sort((a, b) => (counts.get(a) ?? 0) - (counts.get(b) ?? 0));
      append(this.byLabel, key, policy);
    }
  }

  get isEmpty(): boolean {
    return this.byLabel.size === 0;
  }

  /** The policies that may select a pod with these labels. */
  selecting(namespace: string | undefined, labels: LabelSet): Policy[] {
    return ['', ...Object.entries(labels).map((pair) => pair.join('='))]
      .flatMap((label) => this.byLabel.get(`${namespace} ${label}`) ?? [])
      .filter(({ spec }) => selects(spec.podSelector ?? {}, labels, unknownOn(labels)));
  }
}
