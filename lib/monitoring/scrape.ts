import type { EngineMetrics, EngineSeries } from '../core/model/engine';
import { Labels } from '../core/model/labels';
import { PodRole } from '../core/model/types';
import type { Plan, Watched } from './options';

/** The names under which every engine's series are stored. */
export const MEMBER = 'openflow_member';
export const LOST_WORKERS = 'openflow_lost_workers_total';
export const STREAM = {
  duration: 'openflow_stream_batch_milliseconds',
  inputRate: 'openflow_stream_input_rows_per_second',
  processingRate: 'openflow_stream_processed_rows_per_second',
} as const;
/** The leader's value of the label `member`. */
export const LEADER = 'leader';

/** A relabelling step, spelt as the Prometheus Operator takes it. */
interface Relabel {
  readonly action: 'keep' | 'replace' | 'labelkeep';
  readonly sourceLabels?: string[];
  readonly regex?: string;
  readonly targetLabel?: string;
  readonly replacement?: string;
}

interface Endpoint {
  readonly job: string;
  readonly port: string;
  readonly path: string;
  readonly relabelings: Relabel[];
  readonly metricRelabelings: Relabel[];
}

const keep = (label: string, regex: string): Relabel => ({ action: 'keep', sourceLabels: [label], regex });
const copy = (from: string, targetLabel: string, regex?: string, replacement?: string): Relabel => ({
  action: 'replace',
  sourceLabels: [from],
  regex,
  targetLabel,
  replacement,
});
const podLabel = (key: string): string => `__meta_kubernetes_pod_label_${key.replace(/\W/g, '_')}`;
const keepLabels = (own: string): Relabel => ({
  action: 'labelkeep',
  regex: `__name__|job|instance|namespace|pod|openflow_cluster|workload|attempt|${own}`,
});

const runningPodsOf = (engine: string): Relabel[] => [
  keep(podLabel(Labels.ENGINE), engine),
  keep('__meta_kubernetes_pod_phase', 'Running'),
  copy('__meta_kubernetes_namespace', 'namespace'),
  copy('__meta_kubernetes_pod_name', 'pod'),
  copy(podLabel(Labels.CLUSTER), 'openflow_cluster'),
  copy(podLabel(Labels.WORKLOAD), 'workload'),
];

function endpointsOf(engine: string, { port, members, lostWorkers }: EngineMetrics): Endpoint[] {
  const endpoint = (job: string, name: string, series: EngineSeries, ...more: Relabel[]): Endpoint => ({
    job: `${engine}-${job}`,
    port,
    path: series.path,
    relabelings: runningPodsOf(engine),
    metricRelabelings: [
      keep('__name__', series.name),
      copy(series.attempt, 'attempt', series.attempt === '__name__' ? series.name : undefined),
      ...more,
      copy('__name__', '__name__', undefined, name),
      keepLabels('member'),
    ],
  });
  const named = [copy(members.idLabel, 'member'), copy('member', 'member', members.leaderId, LEADER)];
  return [endpoint('members', MEMBER, members, ...named), endpoint('lost-workers', LOST_WORKERS, lostWorkers)];
}

function streamEndpoints(engine: string, { port, streams }: EngineMetrics, workloads: readonly Watched[]): Endpoint[] {
  const names = workloads.filter((each) => each.streams && each.engine === engine).map(({ name }) => name);
  if (!streams || names.length === 0) return [];
  const gauges = Object.keys(STREAM) as (keyof typeof STREAM)[];
  const metricRelabelings = [
    keep('__name__', gauges.map((gauge) => streams[gauge]).join('|')),
    ...gauges.flatMap((gauge) => [
      copy('__name__', 'attempt', streams[gauge]),
      copy('__name__', 'query', streams[gauge], '$2'),
      copy('__name__', '__name__', streams[gauge], STREAM[gauge]),
    ]),
    keepLabels('query'),
  ];
  const relabelings = [...runningPodsOf(engine), keep('workload', names.join('|'))];
  return [{ job: `${engine}-streams`, port, path: streams.path, relabelings, metricRelabelings }];
}

function endpoints({ workloads }: Plan): Endpoint[] {
  const engines = new Map(workloads.map(({ engine, metrics }) => [engine, metrics]));
  return [...engines].flatMap(([engine, metrics]) =>
    metrics ? [...endpointsOf(engine, metrics), ...streamEndpoints(engine, metrics, workloads)] : [],
  );
}

export const portsOf = (plan: Plan): string[] => [...new Set(endpoints(plan).map(({ port }) => port))];

export const leadersOf = ({ cluster }: Plan): Record<string, string> => ({
  [Labels.CLUSTER]: cluster,
  [Labels.ROLE]: PodRole.LEADER,
});

export function podMonitorSpec(plan: Plan): object {
  return {
    selector: { matchLabels: leadersOf(plan) },
    podMetricsEndpoints: endpoints(plan).map(({ job, ...endpoint }) => ({
      ...endpoint,
      // The operator names an endpoint after its port, so those of one port would all write the same `up`.
      relabelings: [...endpoint.relabelings, { action: 'replace', targetLabel: 'endpoint', replacement: job }],
      interval: `${plan.intervalSeconds}s`,
    })),
  };
}

/** Entries for `scrape_configs` in a Prometheus that runs in the cluster. */
export function scrapeConfigs(plan: Plan): object[] {
  const inPrometheusWords = ({ sourceLabels, targetLabel, ...rest }: Relabel): object => ({
    ...rest,
    source_labels: sourceLabels,
    target_label: targetLabel,
  });
  const label = Object.entries(leadersOf(plan))
    .map((pair) => pair.join('='))
    .join(',');
  return endpoints(plan).map(({ job, port, path, relabelings, metricRelabelings }) => ({
    job_name: `openflow/${plan.namespace}/${plan.cluster}/${job}`,
    scrape_interval: `${plan.intervalSeconds}s`,
    metrics_path: path,
    kubernetes_sd_configs: [
      { role: 'pod', namespaces: { names: [plan.namespace] }, selectors: [{ role: 'pod', label }] },
    ],
    relabel_configs: [keep('__meta_kubernetes_pod_container_port_name', port), ...relabelings].map(inPrometheusWords),
    metric_relabel_configs: metricRelabelings.map(inPrometheusWords),
  }));
}
