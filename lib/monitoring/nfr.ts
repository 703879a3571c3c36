export const NFR_NAMES = {
  restarts: 'Number of Pod Restarts',
  ulimits: 'Percentage of workloads meeting recommended ulimits',
} as const;

export const DEFAULT_OBJECTIVES = { maxRestarts: 0, minUlimitsPercent: 100, windowSeconds: 3600 } as const;

/** The recorded series that alerts, the dashboard and the CLI read. Their names are stable. */
export const Series = {
  target: 'openflow:workload_open_files_target',
  limit: 'openflow:workload_open_files_limit',
  used: 'openflow:workload_open_files_used_ratio',
  state: 'openflow:workload_ulimits_state',
  restarts: 'openflow:workload_restarts',
  restartsUnknown: 'openflow:workload_restarts_unknown',
  clusterRestarts: 'openflow:cluster_restarts',
  clusterPercent: 'openflow:cluster_ulimits_percent',
  missing: 'openflow:metrics_missing',
  maxRestarts: 'openflow:objective_max_restarts',
  minPercent: 'openflow:objective_min_ulimits_percent',
  window: 'openflow:window_seconds',
} as const;

/** A PromQL string. Its escapes are Go's, which include all of JSON's. */
export function promText(text: string): string {
  return JSON.stringify(text);
}
