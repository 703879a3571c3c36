import type { PolicyRule } from 'kubernetes-types/rbac/v1';
import { sortedEntries } from '../core/util/json';
import type { Manifest } from '../core/kubernetes/types';
import type { ApiRight } from '../core/model/types';

const RBAC = 'rbac.authorization.k8s.io';

/** A Role with one rule for each resource or named object, sorted, so that it does not depend on who asked first. */
export function role(name: string, policyRules: readonly ApiRight[]): Manifest {
  const verbsByTarget = new Map<string, Set<string>>();
  for (const { apiGroup = '', resource, resourceNames = [''], verbs } of policyRules) {
    for (const key of resourceNames.map((object) => `${apiGroup} ${resource} ${object}`)) {
      verbsByTarget.set(key, new Set([...(verbsByTarget.get(key) ?? []), ...verbs]));
    }
  }
  const rules = sortedEntries(verbsByTarget).map(([key, verbs]): PolicyRule => {
    const [apiGroup = '', resource = '', object] = key.split(' ');
    const resourceNames = object ? [object] : undefined;
    return { apiGroups: [apiGroup], resources: [resource], resourceNames, verbs: [...verbs].sort() };
  });
  return { apiVersion: `${RBAC}/v1`, kind: 'Role', metadata: { name }, rules };
}

/** Binds the Role of the same name. A subject without a namespace is in the binding's. */
export function roleBinding(name: string, serviceAccount: string, namespace: string | undefined): Manifest {
  return {
    apiVersion: `${RBAC}/v1`,
    kind: 'RoleBinding',
    metadata: { name },
    roleRef: { apiGroup: RBAC, kind: 'Role', name },
    subjects: [{ kind: 'ServiceAccount', name: serviceAccount, namespace }],
  };
}

export function serviceAccount(name: string, annotations?: Readonly<Record<string, string>>): Manifest {
  return { apiVersion: 'v1', kind: 'ServiceAccount', metadata: { name, annotations } };
}
