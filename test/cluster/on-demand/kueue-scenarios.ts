import { Duration, Size, type Chart } from 'cdk8s';
import { ClusterQueue, Kueue, LocalQueue, Parameter, ResourceFlavor, SparkJobTemplate, Value } from 'cdk8s-openflow';
import type { Site } from '../support/deploy';
import { job, smallCluster } from '../support/small-spark';

export const START_SECONDS = 20;

/** Room for one driver and one executor. */
export function oneAtATime(chart: Chart, site: Site) {
  const cluster = smallCluster(chart, site);
  const flavors = [
    {
      flavor: new ResourceFlavor(chart, 'Nodes', { name: site.namespace }),
      quota: { cpu: 0.1, memory: Size.mebibytes(896) },
    },
  ];
  const queue = (id: string) =>
    new LocalQueue(cluster, id, {
      clusterQueue: new ClusterQueue(chart, id, { name: `${site.namespace}-${id}`, flavors }),
    });
  cluster.with(new Kueue({ queue: queue('executors'), leaderQueue: queue('drivers') }));

  const day = Parameter.date('day');
  const props = {
    main: job('day_total.py'),
    args: [day],
    executors: { count: 1 },
    startTimeout: Duration.seconds(START_SECONDS),
    retries: 0,
  };
  new SparkJobTemplate(cluster, 'Rollup', props);
  const env = { PASSWORD: Value.fromSecret('misspelt', 'password') };
  new SparkJobTemplate(cluster, 'Stuck', { ...props, env, startTimeout: Duration.seconds(5) });
}
