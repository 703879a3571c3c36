import { App, Chart } from 'cdk8s';
import { Main, Monitoring, OpenflowCluster, Shortfall, SparkJob, UlimitRuntimeClass, Ulimits } from 'cdk8s-openflow';

// A job that needs many open files, and the two NFRs on a kube-prometheus-stack.
// Add Monitoring.stackValues() to the values of that Helm release.
const app = new App();
const chart = new Chart(app, 'monitored');

const cluster = new OpenflowCluster(chart, 'Search', {
  defaultsAsOf: '2026-12',
  image: 'apache/spark:4.1.2',
  ulimits: new Ulimits({ onShortfall: Shortfall.FAIL }),
});
const kubePrometheusStack = { release: 'kube-prometheus-stack', namespace: 'monitoring' };
cluster.with(new Monitoring({ kubePrometheusStack, maxRestarts: 3, alertLabels: { team: 'search' } }));

// The nodes of this pool need the settings from manyFiles.containerd().
const manyFiles = new UlimitRuntimeClass(chart, 'ManyFiles', { openFiles: 1048576, nodeSelector: { pool: 'shuffle' } });

new SparkJob(cluster, 'Index', {
  main: Main.python('local:///opt/jobs/index.py'),
  executors: { count: 10, cores: 16 },
  conf: { 'spark.sql.shuffle.partitions': 12000 },
  ulimits: new Ulimits({ openFiles: 262144, runtimeClass: manyFiles }),
});

app.synth();
