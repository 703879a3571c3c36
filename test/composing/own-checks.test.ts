import { ApiObject, Chart, JsonPatch, type App } from 'cdk8s';
import {
  Checks,
  OpenflowCluster,
  Rule,
  ScheduledSparkJob,
  SparkJob,
  Volcano,
  VolcanoQueue,
  type ICheck,
  type IRenderedApp,
} from 'cdk8s-openflow';
import { expectFinding, findingsOf, IMAGE, JAR, newCluster, newJob, only, synth } from '../support/sample';

jest.spyOn(console, 'warn').mockImplementation();

const COST_CENTRE: ICheck = {
  check(app) {
    const rule = Rule.waivableError('cost-centre', 'A job has no cost centre.');
    for (const { construct, leader } of app.workloads) {
      if (!leader?.metadata?.labels?.['cost-centre']) app.report(construct, rule, 'It has none.', 'Add the label.');
    }
  },
};

describe("a team's own check", () => {
  test('can be acknowledged, even before it has defined its rule', () => {
    const job = newJob();
    Checks.of(job).acknowledge({ id: 'cost-centre', reason: 'Paid by the platform.' });
    Checks.of(job.node.root).add(COST_CENTRE);
    expect(findingsOf(job)).toMatchObject([{ id: 'cost-centre', acknowledged: 'Paid by the platform.' }]);
    expect(only(job, 'Job')).toBeDefined();
  });

  test('stops synthesis, for workloads that come later too, and sees what a patch changed', () => {
    const cluster = newCluster();
    Checks.of(cluster).add(COST_CENTRE);
    const job = newJob({}, cluster);
    expect(() => synth(job)).toThrow('[chart/Team/Job] It has none. Fix: Add the label. (cost-centre)');
    job.addJsonPatch(JsonPatch.add('/spec/template/metadata/labels/cost-centre', '42'));
    expect(findingsOf(job)).toEqual([]);
  });

  test("sees its scope alone, the user's objects included, and cannot change the output", () => {
    const job = newJob();
    new SparkJob(new OpenflowCluster(Chart.of(job), 'Other', { image: IMAGE }), 'Far', { main: JAR });
    new ApiObject(job, 'Mine', { apiVersion: 'v1', kind: 'Secret' });
    const before = synth(job);
    let seen: IRenderedApp | undefined;
    Checks.of(job).add({
      check(app) {
        seen = app;
        for (const { manifest } of app.objects) manifest.metadata.name = 'changed';
        app.workloads[0]!.leader!.spec.containers = [];
      },
    });
    expect(synth(job)).toEqual(before);
    expect(seen!.objects.map(({ manifest }) => manifest.kind)).toEqual(['ConfigMap', 'Job', 'Secret']);
    expect(seen!.workloads).toMatchObject([{ name: 'job', engine: 'spark', lifetime: 'once', namespace: 'team' }]);
    expect(seen!.workloads[0]!.conf['spark.kubernetes.namespace']).toBe('team');
  });

  test.each<[string, any, string, string]>([
    ['throws', { check: () => JSON.parse('{') }, 'render-failed', 'A check threw'],
    [
      'reports no rule',
      { check: (app: any) => app.report(app.objects[0].construct, 'id', 'a', 'b') },
      'render-failed',
      'needs a rule',
    ],
    ['is no check', () => {}, 'invalid-prop', 'a check method'],
  ])('is an error if it %s', (_, check, id, phrase) => {
    const job = newJob();
    Checks.of(job).add(check);
    expectFinding(job, id, phrase);
  });

  test("does not replace the library's rule by taking its id", () => {
    Rule.error('secret-in-clear', 'Mine.');
    Rule.warning('heap-too-small', 'Mine.');
    const job = newJob({ conf: { 'spark.db.password': 'hunter2', 'spark.driver.memory': '100m' } });
    for (const id of ['secret-in-clear', 'heap-too-small']) Checks.of(job).acknowledge({ id, reason: 'A test.' });
    expect(findingsOf(job).map(({ id, acknowledged }) => [id, acknowledged])).toEqual([
      ['secret-in-clear', 'A test.'],
      ['heap-too-small', undefined],
    ]);
  });
});

describe('addDependency between two jobs', () => {
  const pair = () => {
    const first = newJob();
    return [first, new SparkJob(first.cluster!, 'Second', { main: JAR })] as const;
  };
  const inWave = (job: SparkJob, wave: string) =>
    ApiObject.of(job).metadata.addAnnotation('argocd.argoproj.io/sync-wave', wave);

  test.each<[string, (first: SparkJob, second: SparkJob) => void]>([
    ['constructs', (first, second) => second.node.addDependency(first)],
    ['objects', (first, second) => ApiObject.of(second).addDependency(ApiObject.of(first))],
  ])('is a warning between their %s, before and after a synthesis', (_, link) => {
    const [first, second] = pair();
    link(first, second);
    const before = findingsOf(first);
    expect(before).toMatchObject([{ id: 'dependency-not-awaited', severity: 'warning', path: 'chart/Team/Second' }]);
    synth(first);
    expect(findingsOf(first)).toEqual(before);
  });

  test('is a warning for a schedule, and between whole clusters', () => {
    const first = newJob();
    const later = new OpenflowCluster(Chart.of(first), 'Later', { image: IMAGE });
    new ScheduledSparkJob(later, 'Nightly', { main: JAR, schedule: '@daily' });
    later.node.addDependency(first.cluster!);
    expectFinding(first, 'dependency-not-awaited', 'chart/Team/Job');
  });

  test('is none where sync waves make Argo CD wait', () => {
    const [first, second] = pair();
    second.node.addDependency(first);
    inWave(second, '1');
    expect(findingsOf(first)).toEqual([]);
    inWave(first, '1');
    expectFinding(first, 'dependency-not-awaited');
  });

  test('is none where cdk8s links two charts because of a queue', () => {
    const first = newJob();
    const app = first.node.root as App;
    const second = new SparkJob(new Chart(app, 'other'), 'Second', { image: IMAGE, main: JAR, namespace: 'other' });
    second.with(new Volcano({ queue: new VolcanoQueue(Chart.of(first), 'Q') }));
    app.synthYaml();
    expect(findingsOf(app)).toEqual([]);
  });
});
