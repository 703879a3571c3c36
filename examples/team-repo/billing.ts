import { Chart, Size } from 'cdk8s';
import { Main, OpenflowCluster, SparkJob, Value } from 'cdk8s-openflow';
import type { Construct } from 'constructs';
import type { Environment } from './environments';

/** The team's namespace and jobs, the same in every environment. */
export class BillingChart extends Chart {
  readonly invoices: SparkJob;

  constructor(scope: Construct, id: string, { namespace, quota, bucket, executors }: Environment) {
    super(scope, id);

    const cluster = new OpenflowCluster(this, 'Billing', {
      defaultsAsOf: '2026-12',
      namespace,
      quota,
      image: 'example.com/billing/jobs:7-spark-4.1.2',
    });

    this.invoices = new SparkJob(cluster, 'Invoices', {
      main: Main.python('local:///opt/jobs/invoices.py'),
      args: [`s3a://${bucket}/usage`, `s3a://${bucket}/invoices`],
      driver: { env: { LEDGER_PASSWORD: Value.fromSecret('ledger', 'password') } },
      executors: { count: executors, cores: 2, memory: Size.gibibytes(4) },
      conf: { 'spark.sql.shuffle.partitions': 200 },
    });
  }
}
