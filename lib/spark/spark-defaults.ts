import type { IConstruct, IMixin } from 'constructs';
import * as is from '../core/props/validators';
import { Synthesis } from '../core/synthesis/synthesis';
import { isExecutorTemplate, SPARK_OPTIONS, type SparkOptions } from './props/spark-options';
import { SparkWorkload } from './spark-workload';

const OPTIONS = is.struct(SPARK_OPTIONS);

/**
 * Typed defaults for Spark workloads: `cluster.with(new SparkDefaults({ ... }))`. They outrank the
 * cluster's props and earlier defaults, and a workload's own settings outrank them.
 */
export class SparkDefaults implements IMixin {
  /** @internal */
  readonly _forWorkloads = true;

  constructor(private readonly options: SparkOptions) {}

  supports(construct: IConstruct): construct is SparkWorkload {
    return SparkWorkload.isSparkWorkload(construct);
  }

  applyTo(construct: IConstruct): void {
    if (!this.supports(construct)) return;
    const options = is.checked(this.options, OPTIONS, Synthesis.of(construct).reporter(construct), 'SparkDefaults');
    const { executors } = is.asGiven(options);
    if (isExecutorTemplate(executors)) executors._share();
    construct._addDefaults(options);
  }
}
