// Every way to synthesize gives the same objects in the same order, whatever was read before.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { ApiObject, App, Chart, Lazy, Size, Testing, YamlOutputType } from 'cdk8s';
import * as lib from 'cdk8s-openflow';
import { snapshotOf } from 'cdk8s-openflow/testing';
import type { IMixin } from 'constructs';
import { parseAllDocuments } from 'yaml';
import { IMAGE, JAR } from '../support/sample';

const scratch = mkdtempSync(join(tmpdir(), 'openflow-contract-'));
afterAll(() => rmSync(scratch, { recursive: true }));
jest.spyOn(console, 'warn').mockImplementation();

type Read = (app: App, job: lib.SparkJob) => unknown;

const SCHEDULERS: Record<string, (platform: Chart) => IMixin> = {
  Volcano: (platform) => new lib.Volcano({ queue: new lib.VolcanoQueue(platform, 'Q') }),
  Kueue(platform) {
    const flavors = [
      { flavor: new lib.ResourceFlavor(platform, 'Any'), quota: { cpu: 99, memory: Size.tebibytes(1) } },
    ];
    const clusterQueue = new lib.ClusterQueue(platform, 'All', { flavors });
    const queue = new lib.LocalQueue(platform, 'Q', { clusterQueue, namespace: 'team' });
    return new lib.Kueue({ queue });
  },
};

/** The queue's chart is declared last, and `read` runs between the changes that shape the output. */
function program(read: Read, yamlOutputType?: YamlOutputType, scheduler = 'Volcano'): App {
  const app = new App({ outdir: mkdtempSync(join(scratch, 'dist-')), yamlOutputType });
  const [jobs, platform] = [new Chart(app, 'a-jobs'), new Chart(app, 'z-platform')];
  const cluster = new lib.OpenflowCluster(jobs, 'Team', { image: IMAGE, quota: { cpu: 99 }, networkPolicy: {} });
  const late = { tier: 'early', withSettings: false };
  const env = { TIER: Lazy.any({ produce: () => late.tier }) };
  const job = new lib.SparkJob(cluster, 'Once', { main: JAR, env });
  job.addStep({
    apply(draft) {
      const id = late.withSettings ? 'Settings' : 'Stopgap';
      draft.addObject(id, { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: id.toLowerCase() } });
    },
  });
  read(app, job);
  const profile = new lib.SubmitProfile(cluster, 'Profile');
  new ApiObject(cluster, 'Mine', { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'mine', namespace: 'team' } });
  read(app, job);
  profile.with(new lib.SparkDefaults({ ui: { service: false } }));
  job.with(new lib.SparkDefaults({ ui: { service: true } }));
  new lib.ScheduledSparkJob(cluster, 'Nightly', { main: JAR, schedule: '@daily' });
  cluster.with(SCHEDULERS[scheduler]!(platform), new lib.Monitoring());
  read(app, job);
  Object.assign(late, { tier: 'late', withSettings: true });
  return app;
}

const documentsOf = (text: string): any[] => parseAllDocuments(text, { version: '1.1' }).map((each) => each.toJS());
const filesOf = ({ outdir }: App) =>
  readdirSync(outdir, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.yaml'))
    .sort();
const written = (app: App) => {
  app.synth();
  return filesOf(app).flatMap((file) => documentsOf(readFileSync(join(app.outdir, file), 'utf8')));
};
const nameOf = ({ kind, metadata }: any) => `${kind}.${metadata.name}`;

const READS: Record<string, Read> = {
  nothing: () => {},
  'a name': (_, job) => job.objectName,
  metadata: (_, job) => ApiObject.of(job).metadata.toJson(),
  'the findings': (app) => lib.Checks.of(app).findings,
  'the tree': (app) => app.node.findAll(),
  'the charts': (app) => app.charts,
  'a snapshot': (app) => snapshotOf(app),
  'one chart': (_, job) => Testing.synth(Chart.of(job)),
  'the YAML': (app) => app.synthYaml(),
};
const ENTRIES: Record<string, [YamlOutputType | undefined, (app: App) => any[]]> = {
  'synth, a file for each chart': [YamlOutputType.FILE_PER_CHART, written],
  'synth, one file': [YamlOutputType.FILE_PER_APP, written],
  synthYaml: [undefined, (app) => documentsOf(app.synthYaml())],
  toJson: [undefined, (app) => app.charts.flatMap((chart) => chart.toJson())],
  'Testing.synth': [undefined, (app) => app.charts.flatMap(Testing.synth)],
};

const expected = written(program(READS.nothing!));

test('the program has its objects in an order that can be applied, with the late values', () => {
  expect(expected.map(nameOf).map((name) => name.replace(/-[0-9a-f]{10}$/, ''))).toEqual([
    ...['Queue.q', 'Namespace.team', 'ResourceQuota.team', 'NetworkPolicy.team.pods', 'NetworkPolicy.team.leaders'],
    ...['Service.once-ui', 'ConfigMap.settings', 'PodGroup.once', 'NetworkPolicy.once', 'ConfigMap.once'],
    ...['ServiceAccount.team-spark', 'ServiceAccount.team-spark-worker', 'Role.team-spark', 'RoleBinding.team-spark'],
    ...['Job.once', 'ConfigMap.profile-profile', 'ServiceAccount.profile-submitter', 'Role.profile-submitter'],
    ...['RoleBinding.profile-submitter', 'NetworkPolicy.profile', 'Secret.mine'],
    ...['NetworkPolicy.nightly', 'CronJob.nightly'],
    ...['PrometheusRule.team-nfr', 'PodMonitor.team-nfr', 'ConfigMap.team-nfr-dashboard'],
  ]);
  const { env } = expected.find(({ kind }) => kind === 'Job').spec.template.spec.containers[0];
  expect(env).toContainEqual({ name: 'TIER', value: 'late' });
});

describe.each(Object.keys(READS))('after reading %s', (read) => {
  test.each(Object.keys(ENTRIES))('%s gives them on the first call and on the second', (entry) => {
    const [type, synthesize] = ENTRIES[entry]!;
    const app = program(READS[read]!, type);
    expect(synthesize(app)).toEqual(expected);
    expect(synthesize(app)).toEqual(expected);
  });

  test.each(['FILE_PER_RESOURCE', 'FOLDER_PER_CHART_FILE_PER_RESOURCE'] as const)('%s has a file for each', (type) => {
    const app = program(READS[read]!, YamlOutputType[type]);
    for (const objects of [written(app), written(app)]) {
      expect(objects).toHaveLength(expected.length);
      expect(objects).toEqual(expect.arrayContaining(expected));
      expect(filesOf(app).map((file) => basename(file, '.k8s.yaml'))).toEqual(objects.map(nameOf));
    }
  });
});

test.each(Object.keys(SCHEDULERS))("%s's queue puts its chart first", (scheduler) => {
  const app = program(READS.nothing!, undefined, scheduler);
  const kinds = documentsOf(app.synthYaml()).map(({ kind }) => kind);
  expect(kinds[kinds.indexOf('Namespace') - 1]).toMatch(/Queue$/);
  app.synth();
  expect(filesOf(app)).toEqual(['0000-z-platform.k8s.yaml', '0001-a-jobs.k8s.yaml']);
});

test('a synthesis validates each chart twice, however many there are, and any error stops it', () => {
  const app = program(READS.nothing!);
  const validate = jest.fn((): string[] => []);
  for (const id of 'abcdef') new lib.VolcanoQueue(new Chart(app, id), id).node.addValidation({ validate });
  app.synthYaml();
  expect(validate).toHaveBeenCalledTimes(2 * 6);
  validate.mockReturnValue(['broken']);
  for (const [, synthesize] of Object.values(ENTRIES)) expect(() => synthesize(app)).toThrow('[f/f] broken');
});

test('a change between two syntheses shows in the second', () => {
  let version = '1';
  const chart = Testing.chart();
  new lib.SparkJob(chart, 'Job', { image: IMAGE, main: JAR, args: [Lazy.any({ produce: () => version })] });
  const lastArgument = () => chart.toJson().at(-1).spec.template.spec.containers[0].args.at(-1);
  expect(lastArgument()).toBe('1');
  version = '2';
  expect(lastArgument()).toBe('2');
});

test('a subclass of App or Chart can still change objects on its way into synthesis', () => {
  const label = (key: string) => ({
    supports: ApiObject.isApiObject,
    applyTo: (object: any) => object.metadata.addLabel(key, 'yes'),
  });
  class LabellingApp extends App {
    override synthYaml() {
      this.with(label('by-app'));
      return super.synthYaml();
    }
  }
  class LabellingChart extends Chart {
    override toJson() {
      this.with(label('by-chart'));
      return super.toJson();
    }
  }
  const app = new LabellingApp();
  new lib.SparkJob(new LabellingChart(app, 'chart'), 'Job', { image: IMAGE, main: JAR });
  const objects = documentsOf(app.synthYaml());
  expect(objects).toHaveLength(6);
  for (const { metadata } of objects) expect(metadata.labels).toMatchObject({ 'by-app': 'yes', 'by-chart': 'yes' });
});
