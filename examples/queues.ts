import { App, Chart, Size } from 'cdk8s';
import {
  Checks,
  Main,
  OpenflowCluster,
  ScheduledSparkJob,
  SparkJob,
  YuniKorn,
  YuniKornAcl,
  YuniKornConfig,
  YuniKornQueue,
} from 'cdk8s-openflow';

// A team's jobs under YuniKorn, each starting only when there is room for all of it.
const app = new App();
const chart = new Chart(app, 'queues');

const cluster = new OpenflowCluster(chart, 'Research', {
  defaultsAsOf: '2026-12',
  image: 'apache/spark:4.1.2',
});

// The ConfigMap belongs in the scheduler's namespace, which here is the team's own.
const config = new YuniKornConfig(chart, 'Scheduler', { namespace: cluster.namespace });
const research = new YuniKornQueue(config, 'Research', {
  max: { cpu: 96, memory: Size.gibibytes(384) },
  submitAcl: YuniKornAcl.everyone(),
});
cluster.with(new YuniKorn({ queue: new YuniKornQueue(research, 'Batch') }));
Checks.of(cluster).acknowledge({ id: 'yunikorn-restricted-gang', reason: 'This cluster runs YuniKorn 1.9.' });

new ScheduledSparkJob(cluster, 'Features', {
  schedule: '@hourly',
  main: Main.python('local:///opt/jobs/features.py'),
  executors: { count: 6, cores: 4, memory: Size.gibibytes(8) },
});

new SparkJob(cluster, 'Train', {
  main: Main.python('local:///opt/jobs/train.py'),
  executors: { count: 4, nodeSelector: { pool: 'large' } },
}).with(new YuniKorn({ queue: new YuniKornQueue(research, 'Urgent', { guaranteed: { cpu: 16 } }) }));

app.synth();
