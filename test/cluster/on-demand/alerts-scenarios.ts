import { Duration, type Chart } from 'cdk8s';
import {
  DriverPod,
  Kueue,
  Main,
  Monitoring,
  Parameter,
  ScheduledSparkJob,
  SparkJob,
  SparkJobTemplate,
  Value,
} from 'cdk8s-openflow';
import type { Site } from '../support/deploy';
import { smallCluster } from '../support/small-spark';

export const START_ALERT_SECONDS = 45;

export function alerting(chart: Chart, site: Site & { faults: boolean }) {
  const cluster = smallCluster(chart, site);
  cluster.with(
    new Monitoring({
      operator: false,
      interval: Duration.seconds(2),
      alertAfter: Duration.seconds(20),
      startAlertAfter: Duration.seconds(START_ALERT_SECONDS),
    }),
  );
  const main = Main.python('local:///opt/main.py');
  const named = (name: string) => ({ main, args: [name], conf: { 'spark.master': 'local' } });
  const job = (name: string) => ({ ...named(name), retries: 0 });
  const schedule = '* * * * *';

  new SparkJob(cluster, 'Once', job('once'));
  new ScheduledSparkJob(cluster, 'Tick', { ...job('tick'), schedule });
  new ScheduledSparkJob(cluster, 'Paused', { ...job('paused'), schedule, suspend: true });
  for (const id of ['Roll', 'Resumed']) new SparkJobTemplate(cluster, id, job(`${Parameter.text('name')}`));
  // No such queue exists, so Kueue keeps these two waiting.
  const kueue = new Kueue({ queue: 'closed' });
  new SparkJobTemplate(cluster, 'Queued', job('queued')).with(kueue);
  new DriverPod(cluster, 'Gated', named('gated')).with(kueue);
  if (!site.faults) return;

  const stuck = { ...job('stuck'), env: { PASSWORD: Value.fromSecret('late', 'password') } };
  new SparkJob(cluster, 'FailingOnce', job('failing'));
  new DriverPod(cluster, 'FailingPod', named('failing'));
  new SparkJob(cluster, 'StuckOnce', stuck);
  new ScheduledSparkJob(cluster, 'StuckTick', { ...stuck, schedule });
  new SparkJobTemplate(cluster, 'StuckRoll', stuck);
  new SparkJobTemplate(cluster, 'LimitedRoll', { ...stuck, startTimeout: Duration.seconds(5) });
}
