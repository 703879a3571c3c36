import type { PolicyRule } from 'kubernetes-types/rbac/v1';
import { sortedEntries } from '../core/json';
import type { Manifest } from '../core/kube';
import type { ApiRight } from '../core/model';

const RBAC = 'rbac.authorization.k8s.io';

/** A Role with one rule for each resource, sorted, so that it does not depend on who asked first. */
export function role(name: string, rights: readonly ApiRight[]): Manifest {
  const verbsByResource = new Map<string, Set<string>>();
  for (const { apiGroup = '', resource, verbs } of rights) {
    const key = `${apiGroup} ${resource}`;
    verbsByResource.set(key, new Set([...(verbsByResource.get(key) ?? []), ...verbs]));
  }
  const rules = sortedEntries(verbsByResource).map(([key, verbs]): PolicyRule => {
    const [apiGroup = '', resource = ''] = key.split(' ');
    return { apiGroups: [apiGroup], resources: [resource], verbs: [...verbs].sort() };
  });
  return { apiVersion: `${RBAC}/v1`, kind: 'Role', metadata: { name }, rules };
}

/** Binds the Role of the same name. A subject without a namespace is in the binding's. */
export function roleBinding(name: string, account: string, namespace: string | undefined): Manifest {
  return {
    apiVersion: `${RBAC}/v1`,
    kind: 'RoleBinding',
    metadata: { name },
    roleRef: { apiGroup: RBAC, kind: 'Role', name },
    subjects: [{ kind: 'ServiceAccount', name: account, namespace }],
  };
}

export function serviceAccount(name: string, annotations?: Readonly<Record<string, string>>): Manifest {
  return { apiVersion: 'v1', kind: 'ServiceAccount', metadata: { name, annotations } };
}
