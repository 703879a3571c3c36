import { Chart } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { useStandardChecks } from '../checks';
import type { Report } from '../core/findings/finding';
import { chooseName, MAX_WORKLOAD_NAME } from '../core/kubernetes/names';
import { CONFLICTING_SETTINGS } from '../core/findings/rules';

export const CLUSTER = Symbol.for('cdk8s-openflow.OpenflowCluster');

/** What the constructs that an `OpenflowCluster` is made of know of it. */
export type ClusterScope = IConstruct & { readonly name: string; readonly namespace: string };

/** The nearest cluster at or above a construct. */
export function clusterOf(construct: IConstruct): ClusterScope | undefined {
  return construct.node.scopes.findLast((scope): scope is ClusterScope => CLUSTER in scope);
}

/** Where a construct stands, in a cluster or alone in a chart, and what it is called there. */
export function identityOf(
  construct: IConstruct,
  props: { readonly name?: string; readonly namespace?: string },
  report: Report,
  maxName = MAX_WORKLOAD_NAME,
): { cluster?: ClusterScope; name: string; namespace?: string } {
  useStandardChecks(construct);
  const cluster = clusterOf(construct);
  const chart = Chart.of(construct);
  if (cluster && props.namespace !== undefined && props.namespace !== cluster.namespace) {
    report(
      CONFLICTING_SETTINGS,
      `namespace is "${props.namespace}", but its cluster ${cluster.node.path} is in "${cluster.namespace}".`,
      'Leave namespace out, or move the construct to a cluster in that namespace.',
    );
  }
  return {
    cluster,
    name: chooseName(construct, cluster ?? chart, props.name, maxName, report),
    namespace: cluster?.namespace ?? props.namespace ?? chart.namespace,
  };
}
