import { join } from 'node:path';
import type { Chart } from 'cdk8s';
import {
  JobLauncher,
  Main,
  Parameter,
  ScheduledSparkJob,
  ScheduledTime,
  SparkDefaults,
  SparkJobTemplate,
} from 'cdk8s-openflow';
import { declareOrders } from '../../../examples/airflow/orders';
import type { Site } from '../support/deploy';
import { smallCluster } from '../support/small-spark';

/** The example's jobs and launcher, with small pods. */
export function orders(chart: Chart, site: Site): void {
  const cluster = smallCluster(chart, site);
  declareOrders(cluster);
  // One job with an executor shows enough, and the others then take half the time.
  for (const id of ['Extract', 'Report']) {
    cluster.node.findChild(id).with(new SparkDefaults({ conf: { 'spark.kubernetes.driver.master': 'local[1]' } }));
  }
}

export function probes(chart: Chart, site: Pick<Site, 'namespace'>): void {
  const cluster = smallCluster(chart, site);
  const main = Main.script(join(__dirname, 'airflow-files/ledgered.py'));
  const outcome = Parameter.choice('outcome', ['wait', 'fail'], { default: 'wait' });
  const yesterday = Parameter.date('day', { default: ScheduledTime.date({ daysBefore: 1 }) });
  const jobs = [
    new SparkJobTemplate(cluster, 'Ledgered', { main, args: [Parameter.date('day'), outcome], retries: 1 }),
    new ScheduledSparkJob(cluster, 'Nightly', {
      main,
      args: [yesterday, outcome],
      schedule: '30 0 * * *',
      timeZone: 'Europe/Berlin',
      suspend: true,
    }),
  ];
  new SparkJobTemplate(cluster, 'Unlisted', { main });
  new JobLauncher(cluster, 'Airflow', { jobs, serviceAccount: 'airflow-worker', serviceAccountNamespace: 'airflow' });
}
