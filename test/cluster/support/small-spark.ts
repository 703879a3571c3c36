import { join } from 'node:path';
import { Size, type Chart } from 'cdk8s';
import { Main, Mount, OpenflowCluster, SparkDefaults, type OpenflowClusterProps } from 'cdk8s-openflow';
import { images } from '../rig/versions';

export const job = (name: string) => Main.script(join(__dirname, '../jobs', name));
export const exampleRollup = () => Main.script(join(__dirname, '../../../examples/jobs/rollup.py'));

/** Many pods share the node's few cores, and none lives long enough for the optimizing compiler to pay off. */
const SMALL = {
  cpuRequest: 0.1,
  memory: Size.mebibytes(512),
  javaOptions: ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'],
};

/** A cluster whose pods are small and mount the site's volume at /data. */
export function smallCluster(
  chart: Chart,
  { namespace, claim, image }: { namespace: string; claim?: string; image?: string },
  props: OpenflowClusterProps = {},
): OpenflowCluster {
  const cluster = new OpenflowCluster(chart, 'Analytics', {
    namespace,
    image: image ?? images.spark41,
    pods: claim ? { volumes: { data: Mount.claim('/data', claim) } } : {},
    ...props,
  });
  cluster.with(new SparkDefaults({ driver: SMALL, executors: SMALL, conf: { 'spark.sql.shuffle.partitions': 4 } }));
  return cluster;
}
