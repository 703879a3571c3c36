// What cdk8s-plus asks of a subject and of a pod selector, by shape, so that no line of it has to be installed.
import type { IConstruct } from 'constructs';
import { Labels } from '../core/model/labels';

/** cdk8s-plus' `SubjectConfiguration`. */
export interface PlusSubject {
  readonly apiGroup: string;
  readonly kind: string;
  readonly name: string;
  readonly namespace?: string;
}

/** cdk8s-plus' `NamespaceSelectorConfig`. */
export interface PlusNamespaces {
  readonly names: string[];
}

/** cdk8s-plus' `PodSelectorConfig`. */
export interface PlusPodSelectorConfig {
  /** For cdk8s-plus alone. Each line's `LabelSelector` has private members, so no other type fits all of them. */
  readonly labelSelector: never;
  readonly namespaces?: PlusNamespaces;
}

/** cdk8s-plus' `NetworkPolicyPeerConfig`. */
export interface PlusPeerConfig {
  readonly podSelector: PlusPodSelectorConfig;
}

/** cdk8s-plus' `IPodSelector`. */
export interface IPlusPodSelector extends IConstruct {
  toPodSelectorConfig(): PlusPodSelectorConfig;
}

export function podSelectorConfig(workload: string, namespace: string | undefined): PlusPodSelectorConfig {
  const labelSelector = { isEmpty: () => false, _toKube: () => ({ matchLabels: { [Labels.WORKLOAD]: workload } }) };
  return { labelSelector: labelSelector as never, namespaces: namespace ? { names: [namespace] } : undefined };
}
