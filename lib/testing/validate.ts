import { Chart } from 'cdk8s';
import type { IConstruct } from 'constructs';

/**
 * Renders the app of `scope`, and throws whatever its synthesis would. The whole app counts, because a mistake
 * in a cluster or a shared template is reported there, and spoils the workloads that use it.
 */
export function validateApp(scope: IConstruct): void {
  // cdk8s validates every chart when it is asked for one.
  scope.node.root.node.findAll().find(Chart.isChart)?.toJson();
}
