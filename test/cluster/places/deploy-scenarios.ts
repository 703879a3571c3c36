import { ApiObject, Chart, JsonPatch } from 'cdk8s';
import {
  Checks,
  Main,
  OpenflowCluster,
  Parameter,
  ScheduledSparkJob,
  SparkJob,
  SparkJobTemplate,
  StreamingSparkJob,
  TextFile,
} from 'cdk8s-openflow';

export interface Team {
  readonly namespace: string;
  readonly version?: number;
  readonly retries?: number;
  readonly pinned?: boolean;
  /** The size of the job's script. */
  readonly kibibytes?: number;
  /** Labels the stream as the Kueue mixin does without the dated defaults. */
  readonly queued?: boolean;
  readonly withSchedule?: boolean;
  readonly suspend?: boolean;
  readonly clusterId?: string;
  /** A namespace that gets a ConfigMap of the user's. */
  readonly shared?: string;
  readonly withData?: boolean;
  /** Makes cdk8s number the files. */
  readonly afterPlatform?: boolean;
}

export function team(chart: Chart, { namespace, version = 1, retries, pinned, kibibytes = 0, ...more }: Team) {
  const props = { namespace, createNamespace: false, image: 'apache/spark:4.1.2', defaultsAsOf: '2026-12' } as const;
  const cluster = new OpenflowCluster(chart, more.clusterId ?? 'Team', props);
  Checks.of(cluster).acknowledge({ id: 'files-need-server-side-apply', reason: 'It is applied server-side.' });
  const main = Main.python('local:///opt/main.py');
  const script = TextFile.fromText('main.py', `print(${version})\n${'# a < b & c > d\n'.repeat(kibibytes * 64)}`);
  new SparkJob(cluster, 'Once', { main: Main.script(script), retries, pinned, runId: 'first', suspend: more.suspend });
  const stream = new StreamingSparkJob(cluster, 'Stream', { main, args: [`${version}`] });
  if (more.queued) stream.addJsonPatch(JsonPatch.add('/metadata/labels/kueue.x-k8s.io~1queue-name', 'drivers'));
  if (more.withSchedule !== false) new ScheduledSparkJob(cluster, 'Nightly', { main, schedule: '0 0 1 1 *' });
  new SparkJobTemplate(cluster, 'Roll', { main, args: [Parameter.text('day')] });

  const own = (scope: Chart, kind: string, rest = {}) =>
    new ApiObject(scope, kind, { apiVersion: 'v1', kind, metadata: { namespace, name: scope.node.id }, ...rest });
  if (more.withData) {
    own(chart, 'ConfigMap');
    own(chart, 'Secret');
    const spec = { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: '1Gi' } } };
    own(chart, 'PersistentVolumeClaim', { spec });
  }
  if (more.shared) own(chart, 'ConfigMap', { metadata: { namespace: more.shared, name: 'dashboard' } });
  if (more.afterPlatform) chart.addDependency(own(new Chart(chart.node.root, 'platform'), 'ConfigMap'));
}
