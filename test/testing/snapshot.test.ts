import { ApiObject, App, Chart } from 'cdk8s';
import { SparkJob, type SparkJobProps } from 'cdk8s-openflow';
import { snapshotOf } from 'cdk8s-openflow/testing';
import type { Construct } from 'constructs';
import { parseAllDocuments } from 'yaml';
import { JAR, newChart, newCluster, newJob } from '../support/sample';

const documentsOf = (scope: Construct): any[] => parseAllDocuments(snapshotOf(scope)).map((each) => each.toJS());
const configMap = (scope: Construct, id: string, data: Record<string, string>) =>
  new ApiObject(scope, id, { apiVersion: 'v1', kind: 'ConfigMap', data });

function changedLines(before: string, after: string): string[] {
  const [old, lines] = [before.split('\n'), after.split('\n')];
  expect(lines).toHaveLength(old.length);
  return lines.filter((line, index) => line !== old[index]).map((line) => line.trim());
}

test.each<[string, (value: string) => Partial<SparkJobProps>]>([
  ['spark.sql.catalog.lake.warehouse: new', (value) => ({ conf: { 'spark.sql.catalog.lake.warehouse': value } })],
  ['pool: new', (pool) => ({ executors: { nodeSelector: { pool } } })],
  ['- new', (value) => ({ args: [value] })],
])('one changed setting is the one line "%s"', (line, propsWith) => {
  const [before, after] = ['old', 'new'].map((value) => newJob(propsWith(value)).node.root as App);
  expect(changedLines(before!.synthYaml(), after!.synthYaml()).length).toBeGreaterThan(5);
  expect(changedLines(snapshotOf(before!), snapshotOf(after!))).toEqual([line]);
});

test("a run's files are expanded, and its hash is masked inside them too", () => {
  const job = newJob({ executors: { count: 3 } });
  const [files, main] = documentsOf(job);
  expect(main.metadata.name).toBe('job-<run-hash>');
  expect(files.data['spark.properties']['spark.executor.instances']).toBe('3');
  expect(files.data['executor-pod.json'].metadata.labels['openflow/run']).toBe('<run-hash>');
  expect(snapshotOf(job)).not.toContain(job.objectName.slice(-10));
});

test('files in pod annotations are expanded at any depth, and a hash that YAML would quote is masked alike', () => {
  const scheduled = (hash: string) => {
    const executor = { metadata: { annotations: { 'files.openflow/log4j2.properties': 'level = warn' } } };
    const metadata = {
      labels: { 'openflow/run': hash },
      annotations: { 'files.openflow/executor-pod.json': JSON.stringify(executor), 'other.json': '{}' },
    };
    const spec = { jobTemplate: { spec: { template: { metadata } } } };
    return new ApiObject(newChart(), 'Nightly', { apiVersion: 'batch/v1', kind: 'CronJob', spec });
  };
  expect(documentsOf(scheduled('abcdef0123'))[0].spec.jobTemplate.spec.template.metadata.annotations).toEqual({
    'files.openflow/executor-pod.json': {
      metadata: { annotations: { 'files.openflow/log4j2.properties': { level: 'warn' } } },
    },
    'other.json': '{}',
  });
  expect(snapshotOf(scheduled('1234567890'))).toBe(snapshotOf(scheduled('abcdef0123')));
});

test('a hash is masked where another chart names the run, and text that only looks like one is kept', () => {
  const job = newJob();
  const other = new Chart(job.node.root as App, 'other');
  configMap(other, 'Notes', { run: job.objectName, commit: 'abcdef0123' });
  expect(documentsOf(other).map(({ data }) => data)).toEqual([{ run: 'job-<run-hash>', commit: 'abcdef0123' }]);
});

test('other files, and JSON that does not parse, stay text', () => {
  const data = { 'rows.json': '{"a":1}\n{"a":2}\n', 'job.py': 'a=1\n' };
  expect(documentsOf(configMap(newChart(), 'Mine', data))[0].data).toEqual(data);
});

test('an app has the objects of all its charts, a chart its own, and a workload its own', () => {
  const job = newJob();
  const app = job.node.root as App;
  configMap(new Chart(app, 'other'), 'Mine', {});
  const inChart = Chart.of(job).toJson().length;
  expect(documentsOf(app)).toHaveLength(inChart + 1);
  expect(documentsOf(Chart.of(job))).toHaveLength(inChart);
  expect(documentsOf(job).map(({ kind }) => kind)).toEqual(['ConfigMap', 'Job']);
});

test('the order in which jobs are declared does not show', () => {
  const declared = (...ids: string[]) => {
    const cluster = newCluster();
    for (const id of ids) new SparkJob(cluster, id, { main: JAR });
    return snapshotOf(cluster);
  };
  expect(declared('A', 'B')).toBe(declared('B', 'A'));
});
