import type { Manifest } from '../core/kubernetes/types';
import { Labels } from '../core/model/labels';
import { Series } from './nfr';
import type { KubePrometheusStackOptions, Plan } from './options';
import { leadersOf, portsOf } from './scrape';

const POD_LABELS = [Labels.CLUSTER, Labels.WORKLOAD, Labels.ROLE, Labels.RUN];

/** The alert is among the values because the chart's own rules are loaded even where the library's are not. */
export const STACK_VALUES = `kube-state-metrics:
  # Helm replaces a list. If you have one, add these labels to its entry for pods.
  metricLabelsAllowlist:
    - pods=[${POD_LABELS.join(',')}]
additionalPrometheusRulesMap:
  openflow:
    groups:
      - name: openflow
        rules:
          - alert: OpenflowRulesNotLoaded
            expr: absent(${Series.window})
            for: 15m
            labels:
              severity: warning
            annotations:
              summary: Prometheus has no Openflow rules. Set kubePrometheusStack.release of Monitoring to this Helm release's name.
`;

/** Admits the stack's Prometheus to the ports that it scrapes, if there are any: a rule without ports opens all. */
export function scraperPolicy(
  metadata: Manifest['metadata'],
  plan: Plan,
  { namespace }: KubePrometheusStackOptions,
): Manifest | undefined {
  const ports = portsOf(plan).map((port) => ({ protocol: 'TCP', port }));
  if (ports.length === 0) return undefined;
  const prometheus = {
    namespaceSelector: { matchLabels: { 'kubernetes.io/metadata.name': namespace } },
    podSelector: { matchLabels: { 'app.kubernetes.io/name': 'prometheus' } },
  };
  return {
    apiVersion: 'networking.k8s.io/v1',
    kind: 'NetworkPolicy',
    metadata,
    spec: {
      podSelector: { matchLabels: leadersOf(plan) },
      policyTypes: ['Ingress'],
      ingress: [{ from: [prometheus], ports }],
    },
  };
}
