import type { Chart } from 'cdk8s';
import {
  Checks,
  DeployMode,
  FlinkApplication,
  FlinkSession,
  KyuubiMetadataStore,
  KyuubiServer,
  Main,
  Mount,
  Mr3Driver,
  Mr3Pool,
  OpenflowCluster,
  PodSecurity,
  ScheduledSparkJob,
  SparkConnectServer,
  SparkHistoryServer,
  SparkJob,
  SubmitProfile,
  Value,
} from 'cdk8s-openflow';
import type { Site } from '../support/deploy';
import { exampleRollup, smallCluster } from '../support/small-spark';

const defaultsAsOf = '2026-12';

export function rollup(chart: Chart, site: Site & { image: string; conf?: Record<string, string> }) {
  new SparkJob(smallCluster(chart, site, { defaultsAsOf }), 'Rollup', {
    main: exampleRollup(),
    args: ['/data/orders.csv', '/data/totals'],
    executors: { count: 1 },
    conf: site.conf,
    retries: 0,
    retryEvictions: false,
  });
}

/** Under a uid that no image knows, so that every pod that can have a passwd file gets one. */
export function everyEngine(chart: Chart, { namespace, uid }: { namespace: string; uid: number }) {
  const cluster = new OpenflowCluster(chart, 'Analytics', {
    ...{ namespace, defaultsAsOf, image: 'apache/spark:3.5.8' },
    podSecurity: PodSecurity.restricted({ uid }),
  });
  const main = Main.jar('local:///opt/job.jar', 'example.Job');
  new SparkJob(cluster, 'Job', { main });
  new ScheduledSparkJob(cluster, 'Nightly', { main, schedule: '0 3 * * *' });
  new SparkConnectServer(cluster, 'Connect', { image: 'apache/spark:4.3.0' });
  new SparkHistoryServer(cluster, 'History', { logClaim: 'events' });
  new SubmitProfile(cluster, 'Adhoc');
  new SubmitProfile(cluster, 'Notebook', { deployMode: DeployMode.CLIENT });

  const flink = { image: 'flink:2.3.0', highAvailability: { storageDir: 's3://state/ha' }, plugins: ['s3-fs-presto'] };
  new FlinkApplication(cluster, 'Clicks', { ...flink, main, conf: { 's3.secret-key': Value.fromSecret('s3', 'key') } });
  new FlinkSession(cluster, 'Session', flink);

  Checks.of(cluster).acknowledge({ id: 'kyuubi-unauthenticated', reason: 'No server starts.' });
  const image = 'apache/kyuubi:1.12.0-spark';
  const database = { url: 'jdbc:postgresql://db/kyuubi', user: 'kyuubi', password: Value.fromSecret('db', 'password') };
  new KyuubiServer(cluster, 'Sql', {
    ...{ image, metadataStore: KyuubiMetadataStore.postgres(database), recoverBatches: true },
    uploads: { path: 'file:///uploads/{{YEAR}}{{MONTH}}' },
    engines: { volumes: { uploads: Mount.claim('/uploads', 'uploads') } },
  });
  new KyuubiServer(cluster, 'Inline', { image, deployMode: DeployMode.CLIENT, driversPerServer: 2 });
  new KyuubiServer(cluster, 'Wrapped', {
    ...{ image, deployMode: DeployMode.CLIENT, driversPerServer: 2 },
    engines: { overlay: { container: { command: ['/opt/wrapper.sh'] } } },
  });
}

export function mr3(chart: Chart, { namespace, dated }: { namespace: string; dated: boolean }) {
  const cluster = new OpenflowCluster(chart, 'Analytics', {
    ...{ namespace, podSecurity: PodSecurity.baseline() },
    defaultsAsOf: dated ? defaultsAsOf : undefined,
  });
  const pool = new Mr3Pool(cluster, 'Pool', {
    image: 'mr3project/spark3:3.2.2',
    token: Value.fromSecret('mr3', 'key'),
  });
  new Mr3Driver(cluster, 'Job', { pool, main: Main.jar('local:///opt/job.jar', 'example.Job') });
}
