import { App, Chart, Size } from 'cdk8s';
import { Main, Mr3Driver, Mr3Pool, Mr3WorkVolume, OpenflowCluster, PodSecurity, Value } from 'cdk8s-openflow';

// Two Spark drivers on one pool of MR3 workers: a job, and a pod for spark-shell.
const app = new App();
const chart = new Chart(app, 'mr3');

// MR3 cannot give its pods a securityContext, so they meet baseline at most.
const cluster = new OpenflowCluster(chart, 'Shared', {
  defaultsAsOf: '2026-12',
  podSecurity: PodSecurity.baseline(),
  quota: { cpu: 48, memory: Size.gibibytes(128) },
});

const pool = new Mr3Pool(cluster, 'Pool', {
  image: 'mr3project/spark3:3.2.2',
  token: Value.fromSecret('mr3-token', 'key'),
  workers: { max: 8, cores: 4, memory: Size.gibibytes(8) },
  hostAliases: { namenode: '192.0.2.10' },
  workVolume: Mr3WorkVolume.fromStorageClass('shared-files', Size.gibibytes(10)),
  dagRecovery: true,
});

new Mr3Driver(cluster, 'Rollup', {
  pool,
  main: Main.jar('hdfs://namenode:8020/jobs/rollup.jar', 'com.example.Rollup'),
  args: ['--day', '2026-01-31'],
  conf: { 'spark.sql.shuffle.partitions': 64 },
});

new Mr3Driver(cluster, 'Shell', { pool, memory: Size.gibibytes(4) });

app.synth();
