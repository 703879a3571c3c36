import { ApiObject } from 'cdk8s';
import type { IConstruct } from 'constructs';
import type { NetworkPolicyPeer, NetworkPolicySpec } from 'kubernetes-types/networking/v1';
import type { Manifest } from '../core/kubernetes/types';
import { Labels, leaderSelector } from '../core/model/labels';
import { DeclaredObject } from '../core/synthesis/declared-object';
import { storedTree } from '../core/util/stored-tree';
import type { WorkloadDraft } from '../core/workload/workload-draft';
import { toDns, toApiServer } from './network-policy';
import { EGRESS_RESTRICTED, INGRESS_RESTRICTED } from './rules';

type Policy = Manifest & { spec?: NetworkPolicySpec };

/** The user's own NetworkPolicies, by the name of the workload that they select. */
export function policiesByWorkload(root: IConstruct): Map<string | undefined, Policy[]> {
  const policies = new Map<string | undefined, Policy[]>();
  for (const object of storedTree(root)) {
    if (!ApiObject.isApiObject(object) || object.kind !== 'NetworkPolicy' || DeclaredObject.is(object)) continue;
    const policy = object.toJson() as Policy;
    const workload = policy.spec?.podSelector?.matchLabels?.[Labels.WORKLOAD];
    if (!policies.get(workload)?.push(policy)) policies.set(workload, [policy]);
  }
  return policies;
}

/**
 * A policy that allows one connection forbids all others in its direction, so this allows the workload's own again.
 * It leaves alone a direction that is still open, which one more policy would close.
 * @param relatives The workloads that it works with, such as a server's engines.
 */
export function keepOwnTraffic(draft: WorkloadDraft, selecting: readonly Policy[], relatives: readonly string[]): void {
  const { name, namespace, workerRights, report } = draft;
  // cdk8s-plus takes a workload without a namespace to be in that of its peer.
  const policies = selecting.flatMap(({ metadata, spec }) =>
    spec && (namespace === undefined || namespace === metadata.namespace) ? spec : [],
  );
  const add = (id: string, suffix: string, matchLabels: Record<string, string>, rules: object): void =>
    draft.addObject(id, {
      apiVersion: 'networking.k8s.io/v1',
      kind: 'NetworkPolicy',
      metadata: { name: `${name}.${suffix}` },
      spec: { podSelector: { matchLabels }, policyTypes: ['egress' in rules ? 'Egress' : 'Ingress'], ...rules },
    });
  const pods = { [Labels.WORKLOAD]: name };
  const own = [name, ...relatives].map((each) => ({ podSelector: { matchLabels: { [Labels.WORKLOAD]: each } } }));
  const restricts = (type: string): boolean => policies.some(({ policyTypes }) => policyTypes?.includes(type));
  // Whoever wrote a rule for addresses has thought about what lies outside.
  const namesAddresses = (peers?: NetworkPolicyPeer[]): boolean => !peers?.length || peers.some((peer) => peer.ipBlock);

  if (restricts('Egress')) {
    add('EgressPolicy', 'egress', pods, { egress: [toDns([53]), { to: own }] });
    add('ApiServerPolicy', 'api-server', workerRights.length > 0 ? pods : leaderSelector(name), {
      egress: [toApiServer({})],
    });
    if (!policies.some(({ egress }) => egress?.some(({ to }) => namesAddresses(to)))) {
      report(
        EGRESS_RESTRICTED,
        'A cdk8s-plus policy, such as that of allowFrom(workload), restricts its egress. Its pods still reach each other, DNS and the API server, but no object store or other service.',
        'Add a NetworkPolicy with the workload as selector and an egress rule for those addresses, or pass isolation: PodConnectionsIsolation.POD to allowFrom.',
      );
    }
  }
  if (restricts('Ingress')) {
    add('IngressPolicy', 'ingress', pods, { ingress: [{ from: own }] });
    if (!policies.some(({ ingress }) => ingress?.some(({ from }) => namesAddresses(from)))) {
      report(
        INGRESS_RESTRICTED,
        'A cdk8s-plus policy, such as that of allowTo(workload), restricts its ingress. Its pods still reach each other, but only the clients that are named reach its UI, its Services and its metrics.',
        'Acknowledge this once every client is allowed, or pass isolation: PodConnectionsIsolation.POD to allowTo.',
      );
    }
  }
}
