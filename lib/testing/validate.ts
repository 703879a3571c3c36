import { Chart } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { storedTree } from '../core/util/stored-tree';
import { Synthesis } from '../core/synthesis/synthesis';

/**
 * Renders the app of `scope`, and throws whatever its synthesis would. The whole app counts, because a mistake
 * in a cluster or a shared template is reported there, and spoils the workloads that use it.
 */
export function readValidApp<T>(scope: IConstruct, read: () => T): T {
  return Synthesis.of(scope).inSynthesis(() => {
    // cdk8s validates every chart when it is asked for one.
    storedTree(scope.node.root).find(Chart.isChart)?.toJson();
    return read();
  });
}
