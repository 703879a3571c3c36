// Programs as users have deployed them. Add new ones; a change to one of these hides what the test is there to show.
import { Chart, Duration, Size, type App } from 'cdk8s';
import * as lib from 'cdk8s-openflow';

const SPARK = 'apache/spark:4.1.2';
const main = lib.Main.jar('local:///opt/app/job.jar', 'com.example.Job');
const team = (app: App, props: lib.OpenflowClusterProps = {}) =>
  new lib.OpenflowCluster(new Chart(app, 'team'), 'Team', { image: SPARK, ...props });

function everyWay(cluster: lib.OpenflowCluster) {
  new lib.SparkJob(cluster, 'Once', { main });
  new lib.DriverPod(cluster, 'Bare', { main });
  new lib.ScheduledSparkJob(cluster, 'Nightly', { main, schedule: '0 2 * * *' });
  new lib.StreamingSparkJob(cluster, 'Stream', { main });
  new lib.SubmitProfile(cluster, 'Profile');
}

function flink(cluster: lib.OpenflowCluster) {
  const props = { image: 'flink:2.1.1', plugins: ['s3-fs-presto'], highAvailability: { storageDir: 's3://state/ha' } };
  new lib.FlinkApplication(cluster, 'Batch', { ...props, main });
  new lib.FlinkApplication(cluster, 'Clicks', {
    ...props,
    main,
    checkpoints: { dir: 's3://state/checkpoints' },
    runId: '2',
  });
  new lib.FlinkSession(cluster, 'Session', {
    image: 'flink:1.20.3',
    conf: { 's3.secret-key': lib.Value.fromSecret('store', 'key') },
  });
}

export const PROGRAMS: Record<string, (app: App) => void> = {
  spark(app) {
    const cluster = team(app);
    everyWay(cluster);
    new lib.SparkConnectServer(cluster, 'Connect');
    new lib.SubmitProfile(cluster, 'Notebook', { deployMode: lib.DeployMode.CLIENT });
  },

  alone(app) {
    const chart = new Chart(app, 'alone');
    const image = 'apache/spark:3.5.6';
    new lib.SparkJob(chart, 'Plain', {
      image,
      main,
      podSecurity: lib.PodSecurity.none(),
      ulimits: new lib.Ulimits({ launcher: false }),
    });
    new lib.SparkJob(chart, 'Backfill', { image, main, runId: 'march', pinned: true });
    new lib.SparkJob(chart, 'AVeryLongNameThatHasToBeShortenedBeforeKubernetesWillTakeIt', { image, main });
    new lib.ExecutorTemplate(chart, 'Executors', { image });
  },

  features(app) {
    const cluster = team(app, {
      quota: { cpu: 200, cpuLimit: 400, memory: Size.gibibytes(900) },
      limitRange: { max: { memory: Size.gibibytes(64) } },
      networkPolicy: { clients: [{ podSelector: {} }] },
      disruptionBudget: { minWorkers: 1 },
      ulimits: new lib.Ulimits({ openFiles: 131072 }),
    });
    cluster.with(new lib.Monitoring());
    new lib.SparkHistoryServer(cluster, 'History', { logDir: 's3a://logs/events' });
    new lib.SparkJob(cluster, 'Everything', {
      main: lib.Main.script(lib.TextFile.fromText('job.py', 'print(1)\n')),
      args: ['plain $(text)', lib.Value.fromField('spec.nodeName')],
      env: { ZONE: 'é', TOKEN: lib.Value.fromSecret('api', 'token') },
      volumes: { shared: lib.Mount.configMap('/shared', 'shared') },
      driver: { cores: 2, memory: Size.gibibytes(2), service: {}, serviceAccount: 'runner' },
      executors: {
        cores: 4,
        memory: Size.gibibytes(8),
        dynamicAllocation: { min: 2, max: 6, idleTimeout: Duration.minutes(2) },
        decommission: {},
        volumes: {
          'spark-local-dir-1': lib.Mount.onDemandClaim('/scratch', { storageClass: 'fast', size: Size.gibibytes(50) }),
        },
      },
      dependencies: { packages: ['org.postgresql:postgresql:42.7.4'] },
      rpc: { secret: lib.Value.fromSecret('rpc', 'key') },
      ui: { ingress: { host: 'job.example.com' } },
      conf: { 'spark.ledger.password': lib.Value.fromSecret('db', 'password') },
    });
  },

  launched(app) {
    const cluster = team(app);
    const day = lib.Parameter.date('day', { default: lib.ScheduledTime.date({ daysBefore: 1 }) });
    const args = [day, lib.Parameter.integer('shards', { default: 4 }), lib.ScheduledTime.format('%H')];
    const jobs = [
      new lib.SparkJobTemplate(cluster, 'Rollup', { main, args, env: { NOTE: lib.Parameter.text('note') } }),
      new lib.ScheduledSparkJob(cluster, 'Nightly', {
        main,
        args,
        schedule: '0 2 * * *',
        startTimeout: Duration.minutes(9),
      }),
    ];
    new lib.JobLauncher(cluster, 'Launcher', { jobs });
  },

  volcano(app) {
    const cluster = team(app);
    cluster.with(new lib.Volcano({ queue: new lib.VolcanoQueue(cluster, 'Queue') }));
    everyWay(cluster);
    flink(cluster);
  },

  yunikorn(app) {
    const cluster = team(app);
    cluster.with(new lib.YuniKorn({ queue: 'root.team' }));
    everyWay(cluster);
    flink(cluster);
  },

  kueue(app) {
    const cluster = team(app);
    const flavors = [
      { flavor: new lib.ResourceFlavor(cluster, 'Any'), quota: { cpu: 100, memory: Size.gibibytes(400) } },
    ];
    const clusterQueue = new lib.ClusterQueue(cluster, 'All', { flavors });
    cluster.with(new lib.Kueue({ queue: new lib.LocalQueue(cluster, 'Ours', { clusterQueue }) }));
    everyWay(cluster);
  },

  flink: (app) => flink(team(app)),

  kyuubi(app) {
    const cluster = team(app, { image: 'apache/spark:3.5.6' });
    const image = 'apache/kyuubi:1.12.0-spark';
    new lib.KyuubiServer(cluster, 'Sql', { image, uploads: { path: 'hdfs://names/uploads-{{YEAR}}{{MONTH}}' } });
    new lib.KyuubiServer(cluster, 'Inline', { image, deployMode: lib.DeployMode.CLIENT, driversPerServer: 2 });
  },

  mr3(app) {
    const cluster = team(app, { podSecurity: lib.PodSecurity.baseline() });
    const pool = new lib.Mr3Pool(cluster, 'Pool', {
      image: 'mr3project/spark3:3.2.2',
      token: lib.Value.fromSecret('mr3', 'key'),
    });
    new lib.Mr3Driver(cluster, 'Once', { pool, main });
    new lib.Mr3Driver(cluster, 'Shell', { pool });
  },

  dated(app) {
    const cluster = team(app, { defaultsAsOf: '2026-12' });
    everyWay(cluster);
    flink(cluster);
    new lib.SparkJob(cluster, 'Own', { main, image: 'example.com/etl:spark-4.1.2' });
    new lib.SparkJob(cluster, 'Emr', { main, image: 'public.ecr.aws/emr-on-eks/spark/emr-7.5.0:latest' });
    new lib.SparkJobTemplate(cluster, 'Daily', { main, args: [lib.Parameter.date('day')] });
    new lib.KyuubiServer(cluster, 'Sql', {
      image: 'apache/kyuubi:1.12.0-spark',
      engines: { image: 'apache/spark:3.5.8' },
      uploads: { path: 'hdfs://names/uploads-{{YEAR}}{{MONTH}}' },
    });
  },

  // The jars' versions are part of each run's hash, so a newer default for a known Spark would rerun these.
  connections(app) {
    const cluster = team(app);
    const password = lib.Value.fromSecret('lake', 'password');
    const catalog = lib.IcebergCatalog.jdbc({ url: 'jdbc:postgresql://db/lake', user: 'lake', password });
    cluster.with(
      new lib.S3({ roleArn: 'arn:aws:iam::111122223333:role/lake' }),
      new lib.Gcs(),
      new lib.Iceberg({ name: 'lake', catalog, warehouse: 's3a://lake/warehouse' }),
      new lib.Delta(),
      new lib.Kafka({ bootstrapServers: 'kafka:9093', sasl: { username: 'lake', password } }),
    );
    everyWay(cluster);
    flink(cluster);
    new lib.SparkHistoryServer(cluster, 'History', { logDir: 's3a://lake/events' });
    new lib.SparkJob(cluster, 'Sql', {
      image: 'apache/spark:3.5.6',
      main: lib.Main.sql(lib.TextFile.fromText('a.sql', 'SELECT :n'), { parameters: { n: 1 } }),
    });
    new lib.SparkJob(cluster, 'Python', {
      main: lib.Main.python('local:///opt/app/job.py'),
      dependencies: { requirements: lib.TextFile.fromText('requirements.txt', 'six==1.16.0') },
    });
  },
};
