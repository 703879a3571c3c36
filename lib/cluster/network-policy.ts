import { isIP } from 'node:net';
import type { ServiceSpec } from 'kubernetes-types/core/v1';
import type {
  NetworkPolicyEgressRule,
  NetworkPolicyIngressRule,
  NetworkPolicyPeer,
} from 'kubernetes-types/networking/v1';
import { unlessEmpty } from '../core/json';
import type { Manifest } from '../core/kube';
import { Labels } from '../core/labels';
import { Role } from '../core/model';
import * as is from '../core/shape';
import type { WorkloadDraft } from '../core/workload-draft';

/** What a cluster's pods may reach beside their own workload and DNS. All else is shut, in both directions. */
export interface NetworkPolicyOptions {
  /**
   * The addresses of the API server's endpoints, which only leaders may reach. A policy cannot select it by name.
   * @default - any address, on `apiServerPorts`
   */
  readonly apiServerCidrs?: readonly string[];
  /** @default [443, 6443] */
  readonly apiServerPorts?: readonly number[];
  /**
   * Where the data is: object stores, databases, brokers.
   * @default - nothing
   */
  readonly egress?: readonly NetworkPolicyEgressRule[];
  /**
   * Who may use a workload's Services, such as a UI's or a Connect server's.
   * @default - the pods of the same namespace
   */
  readonly clients?: readonly NetworkPolicyPeer[];
  /**
   * Further ways in to every pod, such as for a metrics scraper.
   * @default - none
   */
  readonly ingress?: readonly NetworkPolicyIngressRule[];
}

function isCidr(value: unknown): boolean {
  const [, address = '', bits] = /^(.*)\/(\d+)$/.exec(String(value)) ?? [];
  return isIP(address) > 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128);
}

/** In a policy, an empty list of peers or ports means all of them. */
function notEmpty(list: is.Expectation): is.Expectation {
  const filled = is.matching(
    'at least one item, or leave it out',
    (value) => !Array.isArray(value) || value.length > 0,
  );
  return (value, ...rest) => filled(value, ...rest) && list(value, ...rest);
}

export const NETWORK_POLICY = is.struct<NetworkPolicyOptions>({
  apiServerCidrs: notEmpty(is.listOf(is.matching('a CIDR, such as 10.0.0.1/32', isCidr))),
  apiServerPorts: notEmpty(is.listOf(is.port)),
  egress: is.listOf(is.dataObject),
  clients: is.listOf(is.dataObject),
  ingress: is.listOf(is.dataObject),
});

function policy(
  name: string,
  matchLabels: Record<string, string>,
  ingress: NetworkPolicyIngressRule[],
  egress: NetworkPolicyEgressRule[],
): Manifest {
  return {
    apiVersion: 'networking.k8s.io/v1',
    kind: 'NetworkPolicy',
    metadata: { name },
    spec: { podSelector: { matchLabels }, policyTypes: ['Ingress', 'Egress'], ingress: unlessEmpty(ingress), egress },
  };
}

/** The policies for all pods of a cluster, by id. */
export function clusterPolicies(cluster: string, options: NetworkPolicyOptions): [string, Manifest][] {
  const { apiServerCidrs, apiServerPorts = [443, 6443], egress = [], ingress = [] } = options;
  const members = { [Labels.CLUSTER]: cluster };
  // By port alone, since a node-local cache is no pod.
  const dns = { ports: ['UDP', 'TCP'].map((protocol) => ({ protocol, port: 53 })) };
  const apiServer = {
    to: apiServerCidrs?.map((cidr) => ({ ipBlock: { cidr } })),
    ports: apiServerPorts.map((port) => ({ protocol: 'TCP', port })),
  };
  return [
    ['PodsPolicy', policy(`${cluster}.pods`, members, [...ingress], [dns, ...egress])],
    ['LeadersPolicy', policy(`${cluster}.leaders`, { ...members, [Labels.ROLE]: Role.LEADER }, [], [apiServer])],
  ];
}

/** Lets a workload's pods reach each other, and its clients reach its Services. */
export function workloadPolicy(
  { name, objects }: WorkloadDraft,
  { clients = [{ podSelector: {} }] }: NetworkPolicyOptions,
): Manifest {
  const matchLabels = { [Labels.WORKLOAD]: name };
  const own = [{ podSelector: { matchLabels } }];
  const ports = [...objects.values()]
    .flatMap(({ kind, spec }) => (kind === 'Service' ? [spec as ServiceSpec] : []))
    // A headless Service is the leader's address for its own workers.
    .flatMap((service) => (service.clusterIP === 'None' ? [] : (service.ports ?? [])))
    .map(({ port, targetPort, protocol = 'TCP' }) => ({ protocol, port: targetPort ?? port }));
  const served = ports.length > 0 && clients.length > 0 ? [{ from: [...clients], ports }] : [];
  return policy(name, matchLabels, [{ from: own }, ...served], [{ to: own }]);
}
