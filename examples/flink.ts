import { App, Chart, Duration, Size } from 'cdk8s';
import { FlinkApplication, FlinkSession, Main, Monitoring, OpenflowCluster, StateBackend, Value } from 'cdk8s-openflow';

const app = new App();
const cluster = new OpenflowCluster(new Chart(app, 'streams'), 'Streams', {
  defaultsAsOf: '2026-12',
  image: 'flink:2.1.1',
  quota: { cpu: 32, memory: Size.gibibytes(96) },
  conf: { 's3.access-key': Value.fromSecret('store', 'id'), 's3.secret-key': Value.fromSecret('store', 'key') },
});
cluster.with(new Monitoring({ operator: false, dashboard: false }));

const durable = { plugins: ['s3-fs-presto'], highAvailability: { storageDir: 's3://acme-state/ha' } };

new FlinkApplication(cluster, 'Clicks', {
  ...durable,
  main: Main.jar('s3://acme-jobs/clicks-1.4.jar', 'com.acme.Clicks'),
  args: ['--topic', 'clicks'],
  parallelism: 8,
  jobManager: { replicas: 2 },
  taskManagers: { slots: 4, processMemory: Size.gibibytes(8) },
  checkpoints: { dir: 's3://acme-state/checkpoints', interval: Duration.seconds(30), backend: StateBackend.ROCKSDB },
});

new FlinkSession(cluster, 'Adhoc', { ...durable, taskManagers: { slots: 2, max: 6 } });

app.synth();
