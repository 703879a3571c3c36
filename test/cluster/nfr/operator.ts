import { dirname, join } from 'node:path';
import { kubectl, programPath } from '../rig';

/** Installs the Prometheus Operator's own definitions of PodMonitor and PrometheusRule. Needs `prometheus-3`. */
export async function installOperatorCrds(): Promise<void> {
  const folder = join(dirname(programPath('prometheus-3')), 'example/prometheus-operator-crd');
  const files = ['podmonitors', 'prometheusrules'].map(
    (kind) => `--filename=${folder}/monitoring.coreos.com_${kind}.yaml`,
  );
  await kubectl(['apply', '--server-side', '--force-conflicts', ...files]);
  await kubectl(['wait', '--for=condition=Established', ...files]);
}

/** Stands in for the operator, which does not run: the jobs that its `generatePodMonitorConfig` makes of these fields. */
export function jobsOf({ metadata: { namespace, name }, spec }: any) {
  const meta = (label: string) => `__meta_kubernetes_${label.replace(/\W/g, '_')}`;
  const spelt = ({ sourceLabels, targetLabel, ...rest }: any) => ({
    ...rest,
    source_labels: sourceLabels,
    target_label: targetLabel,
  });
  const keep = (label: string, regex: unknown) => ({ action: 'keep', sourceLabels: [meta(label)], regex });
  return spec.podMetricsEndpoints.map(({ port, path, interval, relabelings, metricRelabelings }: any, at: number) => ({
    job_name: `podMonitor/${namespace}/${name}/${at}`,
    kubernetes_sd_configs: [{ role: 'pod', namespaces: { names: [namespace] } }],
    scrape_interval: interval,
    metrics_path: path,
    relabel_configs: [
      ...Object.entries(spec.selector.matchLabels).map(([key, value]) => keep(`pod_label_${key}`, value)),
      keep('pod_container_port_name', port),
      { sourceLabels: [meta('pod_container_name')], targetLabel: 'container' },
      { targetLabel: 'job', replacement: `${namespace}/${name}` },
      { targetLabel: 'endpoint', replacement: port },
      ...relabelings,
    ].map(spelt),
    metric_relabel_configs: metricRelabelings.map(spelt),
  }));
}
