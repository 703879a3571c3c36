import { PodRole } from './types';

/** The labels that the library sets. They are stable, so select by them. */
export const Labels = {
  /** On every object and pod, with the value `cdk8s-openflow`. */
  MANAGED_BY: 'app.kubernetes.io/managed-by',
  /** On every object: the name of its chart's file, without a number. */
  CHART: 'openflow/chart',
  /** The name of the OpenflowCluster, where there is one. */
  CLUSTER: 'openflow/cluster',
  /** The name of the workload, the same for all its runs. */
  WORKLOAD: 'openflow/workload',
  /** The engine, such as `spark`. */
  ENGINE: 'openflow/engine',
  /** On pods: `leader` (the driver) or `worker` (an executor). */
  ROLE: 'openflow/role',
  /** On pods and on the objects of one run: the run's hash. */
  RUN: 'openflow/run',
} as const;

export const MANAGER = 'cdk8s-openflow';

/** Whether an object in a cluster is the library's. Helm puts its own name in `managed-by` on all that it installs. */
export function isOwn(labels: Readonly<Record<string, string>> = {}): boolean {
  return labels[Labels.MANAGED_BY] === MANAGER || (labels[Labels.MANAGED_BY] === 'Helm' && Labels.CHART in labels);
}

/** The labels of a workload's leader, whichever run it belongs to. Deployed selectors cannot change. */
export function leaderSelector(workload: string): Record<string, string> {
  return { [Labels.WORKLOAD]: workload, [Labels.ROLE]: PodRole.LEADER };
}
