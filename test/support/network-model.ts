import { BlockList } from 'node:net';

/** A pod, or an address outside any pod. */
export interface Endpoint {
  readonly ip: string;
  readonly namespace?: string;
  readonly labels?: Record<string, string>;
}

function selects(selector: any, labels: Record<string, string> = {}): boolean {
  if (selector.matchExpressions) throw new Error('The model does not know matchExpressions.');
  return Object.entries(selector.matchLabels ?? {}).every(([key, value]) => labels[key] === value);
}

function isPeer({ ipBlock, podSelector, namespaceSelector }: any, other: Endpoint, ownNamespace: string): boolean {
  if (ipBlock) {
    const [address, bits] = ipBlock.cidr.split('/');
    const block = new BlockList();
    block.addSubnet(address, Number(bits));
    return block.check(other.ip);
  }
  if (other.namespace === undefined) return false;
  const inScope = namespaceSelector
    ? selects(namespaceSelector, { 'kubernetes.io/metadata.name': other.namespace })
    : other.namespace === ownNamespace;
  return inScope && selects(podSelector ?? {}, other.labels);
}

/** Whether NetworkPolicies let a connection through, by the rules of their specification. */
export function admits(policies: any[], from: Endpoint, to: Endpoint, port: number, protocol = 'TCP'): boolean {
  const lets = (pod: Endpoint, other: Endpoint, type: string, peers: string) => {
    const applying = policies.filter(
      ({ metadata, spec }) =>
        metadata.namespace === pod.namespace &&
        spec.policyTypes.includes(type) &&
        selects(spec.podSelector, pod.labels),
    );
    const matches = (rule: any) =>
      (!rule[peers]?.length || rule[peers].some((peer: any) => isPeer(peer, other, pod.namespace!))) &&
      (!rule.ports?.length ||
        rule.ports.some((each: any) => each.protocol === protocol && (each.port ?? port) === port));
    return applying.length === 0 || applying.some(({ spec }) => (spec[type.toLowerCase()] ?? []).some(matches));
  };
  return lets(from, to, 'Egress', 'to') && lets(to, from, 'Ingress', 'from');
}
