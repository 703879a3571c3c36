import type { Manifest } from '../core/kubernetes/types';
import type { ApiRight } from '../core/model/types';
import { clusterScoped } from './cluster-scoped';

// MR3's core is closed, so these are the policy rules that its own manifests grant, and cannot be narrowed by reading it.
const MANAGE = ['get', 'watch', 'list', 'create', 'delete'];

export const WORKER_POLICY_RULES: readonly ApiRight[] = [
  { resource: 'configmaps', verbs: ['get'] },
  { resource: 'secrets', verbs: ['get'] },
];
export const MASTER_POLICY_RULES: readonly ApiRight[] = [
  { resource: 'pods', verbs: MANAGE },
  { resource: 'configmaps', verbs: ['get', 'create', 'update', 'delete'] },
  { resource: 'secrets', verbs: ['get'] },
  { resource: 'services', verbs: ['get', 'list', 'create', 'delete'] },
];
export const DRIVER_POLICY_RULES: readonly ApiRight[] = [
  ...MASTER_POLICY_RULES,
  { apiGroup: 'apps', resource: 'deployments', verbs: MANAGE },
  { apiGroup: 'extensions', resource: 'deployments', verbs: MANAGE },
  { resource: 'replicationcontrollers', verbs: MANAGE },
];

const RBAC = 'rbac.authorization.k8s.io';

/** Permission to read nodes, which only a ClusterRole can give. */
export function nodeReader(
  workload: string,
  namespace: string | undefined,
  serviceAccounts: readonly string[],
): [string, Manifest][] {
  const metadata = clusterScoped(namespace, `${workload}.node-reader`);
  const rules = [{ apiGroups: [''], resources: ['nodes'], verbs: ['get', 'list', 'watch'] }];
  const binding = {
    roleRef: { apiGroup: RBAC, kind: 'ClusterRole', name: metadata.name },
    subjects: [...new Set(serviceAccounts)].map((name) => ({ kind: 'ServiceAccount', name, namespace })),
  };
  return [
    ['NodeReader', { apiVersion: `${RBAC}/v1`, kind: 'ClusterRole', metadata, rules }],
    ['NodeReaderBinding', { apiVersion: `${RBAC}/v1`, kind: 'ClusterRoleBinding', metadata, ...binding }],
  ];
}
