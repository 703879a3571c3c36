import { join } from 'node:path';
import { JobLauncher, Main, Parameter, SparkJobTemplate, type OpenflowCluster } from 'cdk8s-openflow';

/** The jobs of dags/daily_orders.py. They hand their results on through /data, where real ones would use a bucket. */
export function declareOrders(cluster: OpenflowCluster): void {
  const script = (name: string): Main => Main.script(join(__dirname, 'jobs', name));
  const day = Parameter.date('day');
  const [orders, totals] = [`/data/orders/${day}`, `/data/totals/${day}`];
  const executors = { count: 1 };

  const jobs = [
    new SparkJobTemplate(cluster, 'Extract', { main: script('extract.py'), args: [day, orders], executors }),
    new SparkJobTemplate(cluster, 'Totals', { main: script('totals.py'), args: [orders, totals], executors }),
    new SparkJobTemplate(cluster, 'Report', {
      main: script('report.py'),
      args: [totals, Parameter.integer('top', { min: 1, default: 3 })],
      executors,
    }),
  ];

  // The account under which Airflow's tasks run.
  new JobLauncher(cluster, 'Airflow', { jobs, serviceAccount: 'airflow-worker', serviceAccountNamespace: 'airflow' });
}
