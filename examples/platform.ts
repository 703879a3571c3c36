import { App, Chart, Duration, Size } from 'cdk8s';
import {
  Distribution,
  Main,
  Mount,
  OpenflowCluster,
  S3,
  ScheduledSparkJob,
  SparkConnectServer,
  SparkDefaults,
  SparkHistoryServer,
  StreamingSparkJob,
  SubmitProfile,
  Value,
} from 'cdk8s-openflow';

// One team's whole share of a cluster: its fences, and one of each way to run Spark.
const app = new App();

const cluster = new OpenflowCluster(new Chart(app, 'platform'), 'Ledger', {
  defaultsAsOf: '2026-12',
  image: 'registry.example.com/ledger/etl:7-spark-4.1.2',
  distribution: Distribution.spark({ baked: true }),
  quota: { cpu: 200, memory: Size.gibibytes(1024) },
  limitRange: { defaultRequest: { cpu: 0.1, memory: Size.mebibytes(128) } },
  networkPolicy: { egress: [{ ports: [{ port: 443 }, { port: 9092 }] }] },
  disruptionBudget: {},
  rbac: { accountAnnotations: { 'eks.amazonaws.com/role-arn': 'arn:aws:iam::111122223333:role/ledger' } },
});

cluster.with(
  new S3(),
  new SparkDefaults({ executors: { cores: 4, memory: Size.gibibytes(8), nodeSelector: { pool: 'batch' } } }),
);

new SparkHistoryServer(cluster, 'History', {
  logDir: 's3a://ledger/spark-events',
  retention: Duration.days(30),
  ingress: { host: 'history.ledger.example.com' },
  networkPolicy: { clients: [{ namespaceSelector: { matchLabels: { 'kubernetes.io/metadata.name': 'ingress' } } }] },
});

new ScheduledSparkJob(cluster, 'Reconcile', {
  schedule: '30 2 * * *',
  timeZone: 'Europe/Berlin',
  deadline: Duration.hours(3),
  main: Main.jar('local:///opt/app/ledger.jar', 'com.example.Reconcile'),
  env: { DB_PASSWORD: Value.fromSecret('ledger-db', 'password') },
  executors: {
    dynamicAllocation: { min: 2, max: 20 },
    volumes: {
      'spark-local-dir-1': Mount.onDemandClaim('/scratch', { storageClass: 'gp3', size: Size.gibibytes(200) }),
    },
  },
});

new StreamingSparkJob(cluster, 'Ingest', {
  main: Main.python('local:///opt/app/ingest.py'),
  checkpointDir: 's3a://ledger/checkpoints',
  ui: { service: true },
});

new SparkConnectServer(cluster, 'Sql', { executors: { dynamicAllocation: { max: 8 } } });

new SubmitProfile(cluster, 'Airflow');

app.synth();
