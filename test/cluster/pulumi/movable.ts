import * as k8s from '@pulumi/kubernetes';
import { Chart, type App } from 'cdk8s';
import * as kplus from 'cdk8s-plus-28';
import { Construct } from 'constructs';
import { DriverPod, Main, OpenflowCluster, SparkJob } from 'cdk8s-openflow';
import { ChartDeployment } from 'cdk8s-openflow/pulumi';

export const NAMESPACE = 'moves';

export interface Layout {
  readonly chart?: string;
  readonly cluster?: string;
  /** The id of a construct to put the jobs in. */
  readonly group?: string;
  readonly jobName?: string;
  readonly args?: string[];
  readonly pinnedArgs?: string[];
  /** Takes the namespace from another resource's Output. */
  readonly fromOutput?: boolean;
  /** The component's name, where it is no longer `main`. */
  readonly deployment?: string;
  readonly renamedFrom?: Record<string, string>;
}

/** With no layout, this is the program that released-stack.json was recorded from. */
export function movable(layout: Layout) {
  const { chart = 'analytics', cluster: id = 'Team', group, jobName = 'rollup', renamedFrom } = layout;
  const declare = (app: App, namespace: string) => {
    const cluster = new OpenflowCluster(new Chart(app, chart), id, {
      name: 'team',
      namespace,
      image: 'apache/spark:4.1.2',
      // A pod that no node has taken can be deleted without a kubelet.
      pods: { nodeSelector: { 'openflow.test/node': 'none' } },
    });
    new kplus.k8s.KubePersistentVolumeClaim(cluster, 'Data', {
      metadata: { namespace, name: 'data' },
      spec: {
        accessModes: ['ReadWriteOnce'],
        storageClassName: 'none',
        resources: { requests: { storage: kplus.k8s.Quantity.fromString('1Gi') } },
      },
    });
    const scope = group ? new Construct(cluster, group) : cluster;
    const main = Main.python('local:///opt/jobs/job.py');
    new SparkJob(scope, 'Job', { main, name: jobName, args: layout.args });
    new SparkJob(scope, 'Pinned', { main, name: 'backfill', pinned: true, runId: 'march', args: layout.pinnedArgs });
    new DriverPod(scope, 'Pod', { main, name: 'adhoc' });
  };

  const upstream = layout.fromOutput ? new k8s.core.v1.ConfigMap('upstream', {}) : undefined;
  const deployment = new ChartDeployment<Record<string, any>>(
    layout.deployment ?? 'main',
    {
      inputs: upstream ? { namespace: upstream.id.apply(() => NAMESPACE) } : {},
      define: (app, { namespace = NAMESPACE }) => declare(app, namespace),
      ...(renamedFrom && { renamedFrom }),
    },
    { aliases: layout.deployment ? [{ name: 'main' }] : [] },
  );
  return { run: deployment.nameOf([chart, id, ...(group ? [group] : []), 'Job'].join('/')) };
}
