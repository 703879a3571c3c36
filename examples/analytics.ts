import { join } from 'node:path';
import { Chart, Size } from 'cdk8s';
import { Main, OpenflowCluster, SparkJob } from 'cdk8s-openflow';
import type { Construct } from 'constructs';

export interface AnalyticsProps {
  readonly namespace?: string;
  readonly image?: string;
}

/** A team's namespace with one PySpark job. The script travels in a ConfigMap, so the stock image will do. */
export class AnalyticsChart extends Chart {
  readonly rollup: SparkJob;

  constructor(scope: Construct, id: string, props: AnalyticsProps = {}) {
    super(scope, id);

    const cluster = new OpenflowCluster(this, 'Analytics', {
      defaultsAsOf: '2026-12',
      namespace: props.namespace ?? 'analytics',
      image: props.image ?? 'apache/spark:4.1.2',
      quota: { cpu: 8, memory: Size.gibibytes(16) },
    });

    this.rollup = new SparkJob(cluster, 'Rollup', {
      main: Main.script(join(__dirname, 'jobs/rollup.py')),
      // Small enough for a laptop's cluster.
      driver: { cpuRequest: 0.25 },
      executors: { count: 2, cpuRequest: 0.25, memory: Size.mebibytes(512) },
    });
  }
}
