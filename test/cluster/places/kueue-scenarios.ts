import { App, Chart, Size } from 'cdk8s';
import * as lib from 'cdk8s-openflow';

export interface Choices {
  readonly namespace: string;
  readonly dated?: boolean;
  readonly leaderQueue?: string;
  /** Each leader's memory. */
  readonly gibibytes?: number;
  readonly name?: string;
}

const image = 'apache/spark:4.1.2';

export const WORKLOADS = {
  stream: (cluster: lib.OpenflowCluster, memory: Size, name?: string) =>
    new lib.StreamingSparkJob(cluster, 'Stream', {
      name,
      main: lib.Main.jar('local:///opt/app/job.jar', 'com.example.Job'),
      driver: { cpuRequest: 0.1, memory },
    }),
  flink: (cluster: lib.OpenflowCluster, memory: Size) =>
    new lib.FlinkSession(cluster, 'Flink', {
      image: 'flink:2.1.1',
      jobManager: { cpuRequest: 0.1, processMemory: memory },
    }),
};

/** kueue-released.json is what commit 8a79aa3 made of a stream and Flink in `released`, with the leaderQueue `first`. */
export function objectsOf(kinds: (keyof typeof WORKLOADS)[], choices: Choices): any[] {
  const { namespace, dated, leaderQueue, gibibytes = 1, name } = choices;
  const chart = new Chart(new App(), 'analytics');
  const cluster = new lib.OpenflowCluster(chart, 'Analytics', {
    namespace,
    image,
    ...(dated && { defaultsAsOf: '2026-12' }),
  });
  if (leaderQueue) cluster.with(new lib.Kueue({ queue: 'workers', leaderQueue }));
  for (const kind of kinds) WORKLOADS[kind](cluster, Size.gibibytes(gibibytes), name);
  return chart.toJson();
}

/** A namespace whose queues each have a ClusterQueue of 4 GiB. */
export function queuesOf(namespace: string, names: string[]): any[] {
  const chart = new Chart(new App(), 'queues', { namespace });
  const flavor = new lib.ResourceFlavor(chart, 'Nodes', { name: namespace });
  const flavors = [{ flavor, quota: { cpu: 1, memory: Size.gibibytes(4) } }];
  for (const name of names) {
    const clusterQueue = new lib.ClusterQueue(chart, `${name}-pool`, { name: `${namespace}-${name}`, flavors });
    new lib.LocalQueue(chart, name, { name, clusterQueue });
  }
  return [{ apiVersion: 'v1', kind: 'Namespace', metadata: { name: namespace } }, ...chart.toJson()];
}
