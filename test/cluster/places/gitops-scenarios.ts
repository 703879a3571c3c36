import type { Chart } from 'cdk8s';
import {
  DriverPod,
  Main,
  Monitoring,
  OpenflowCluster,
  SparkJob,
  SparkJobTemplate,
  StreamingSparkJob,
  TextFile,
  Volcano,
  VolcanoQueue,
} from 'cdk8s-openflow';

export interface Params {
  readonly namespace: string;
  readonly runId?: string;
  readonly retries?: number;
}

const image = 'apache/spark:4.1.2';
const main = Main.python('local:///opt/app/job.py');

/** What Helm's templates, its trimming or its removal of "<no value>" would change. */
export const TEXTS = ['{{ ds }}', '{{ .Values.day }}', '{{{"a": `b`}}}', '{{- x -}} }} {{', "a <no value> 'b'"];
export const SCRIPT = `${TEXTS.map((text) => `# ${text}`).join('\n')}\n---\nprint(f"{{{1}}}")  \n\n\n`;

export function driverAndJob(chart: Chart, { namespace, runId, retries }: Params) {
  const cluster = new OpenflowCluster(chart, 'Team', { namespace, image, defaultsAsOf: '2026-12' });
  new DriverPod(cluster, 'Driver', { main, runId, tolerations: [{ key: 'spot', operator: 'Exists' }] });
  new SparkJob(cluster, 'Rollup', { main, runId, retries });
  return cluster;
}

export function queued(chart: Chart, params: Params) {
  const parent = new VolcanoQueue(chart, 'Data', { name: params.namespace });
  const queue = new VolcanoQueue(parent, 'Etl', { name: `${params.namespace}-etl` });
  driverAndJob(chart, params).with(new Volcano({ queue }));
}

export function monitored(chart: Chart, params: Params) {
  const cluster = driverAndJob(chart, params);
  new SparkJob(cluster, 'Text', { main: Main.script(TextFile.fromText('zz.py', SCRIPT)), args: TEXTS });
  new SparkJobTemplate(cluster, 'Backfill', { main });
  new StreamingSparkJob(cluster, 'Clicks', { main });
  cluster.with(new Monitoring({ dashboard: true, streams: {}, alertLabels: { team: '{{ data }}' } }));
}
