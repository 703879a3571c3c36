import { Duration, Size } from 'cdk8s';
import { JobLauncher, Parameter, SparkJobTemplate } from 'cdk8s-openflow';
import { launchedName } from '../../lib/core/model/launch-contract';
import { all, expectFinding, findingsOf, newCluster, newJob, only, PYTHON } from '../support/sample';
import { carriedFile, jobOf, newSchedule, newTemplate, startDriver } from './support';

describe('a template', () => {
  test('is a suspended CronJob that is never due, and needs no ConfigMap', () => {
    const template = newTemplate();
    expect(findingsOf(template)).toEqual([]);
    expect(only(template, 'CronJob')).toMatchObject({
      metadata: { name: 'rollup', labels: { 'openflow/template': 'true' } },
      spec: { suspend: true, schedule: '0 0 31 2 *' },
    });
    expect([...all(template, 'Job'), ...all(template, 'ConfigMap')]).toEqual([]);
  });

  test('keeps a finished run for a week, and does not retry a bad parameter', () => {
    expect(jobOf(newTemplate()).spec).toMatchObject({
      ttlSecondsAfterFinished: 604_800,
      podFailurePolicy: { rules: [{ action: 'FailJob', onExitCodes: { operator: 'In', values: [64] } }] },
    });
    expect(jobOf(newTemplate({ deleteAfter: Duration.hours(1) })).spec.ttlSecondsAfterFinished).toBe(3600);
  });

  test('is checked as a job that will run', () => {
    const cluster = newCluster({ quota: { memory: Size.gibibytes(2) } });
    const ids = (workload: any) => findingsOf(workload).map(({ id }) => id);
    const expected = ids(newJob({ main: PYTHON }, newCluster({ quota: { memory: Size.gibibytes(2) } })));
    expect(expected).not.toEqual([]);
    expect(ids(newTemplate({}, cluster))).toEqual(expected);
  });

  test.each(['schedule', 'suspend', 'runId'])('has no %s', (prop) => {
    expectFinding(newTemplate({ [prop]: 'x' }), 'invalid-prop', prop);
  });

  test("with the longest name still gives a run's name that fits a label", () => {
    const template = new SparkJobTemplate(newCluster(), 'X'.repeat(90), { main: PYTHON });
    expect(launchedName(template.name, {}).length).toBeLessThanOrEqual(63);
  });

  test('does not show parameters in the pods of a schedule that has none', () => {
    expect(JSON.stringify(jobOf(newSchedule()))).not.toMatch(/parameters|podFailurePolicy|start-driver/);
    expect(jobOf(newTemplate({ args: [Parameter.date('day')] })).spec.template.metadata.annotations).not.toHaveProperty(
      ['parameters.openflow/day'],
    );
  });
});

describe('startTimeout', () => {
  const startTimeout = Duration.minutes(10);
  const jobRules = (workload: any) =>
    all(workload, 'Role').flatMap(({ rules }) => rules.filter(({ resources }: any) => resources.includes('jobs')));

  test.each([
    [undefined, 600, 'null'],
    [Duration.hours(2), 600, '7200'],
    [Duration.minutes(5), 300, '300'],
  ])('with the deadline %s, the Job starts with %s, and the driver sets %s', (deadline, first, later) => {
    const { spec } = jobOf(newSchedule({ startTimeout, deadline }));
    expect(spec.activeDeadlineSeconds).toBe(first);
    expect(carriedFile(spec.template, 'start-driver.sh')).toContain(`{"activeDeadlineSeconds":${later}}`);
  });

  test('alone lets a driver patch Jobs', () => {
    expect(jobRules(newSchedule({ startTimeout }))).toEqual([
      { apiGroups: ['batch'], resources: ['jobs'], verbs: ['patch'] },
    ]);
    expect(jobRules(newSchedule())).toEqual([]);
    expect(jobOf(newSchedule()).spec.activeDeadlineSeconds).toBeUndefined();
  });
});

describe('a JobLauncher', () => {
  const ofLauncher = (launcher: JobLauncher, kind: string) =>
    all(launcher, kind).find(({ metadata }) => metadata.name === launcher.name);

  test('may read the named templates, and change none', () => {
    const cluster = newCluster();
    const launcher = new JobLauncher(cluster, 'Airflow', { jobs: [newTemplate({}, cluster)] });
    expect(findingsOf(launcher)).toEqual([]);
    expect(ofLauncher(launcher, 'Role').rules.filter(({ resources }: any) => resources.includes('cronjobs'))).toEqual([
      { apiGroups: ['batch'], resources: ['cronjobs'], resourceNames: ['rollup'], verbs: ['get'] },
    ]);
    expect(ofLauncher(launcher, 'ServiceAccount').metadata.name).toBe(launcher.serviceAccountName);
  });

  test('binds a ServiceAccount of another namespace, and then creates none', () => {
    const cluster = newCluster();
    const account = { serviceAccount: 'worker', serviceAccountNamespace: 'airflow' };
    const launcher = new JobLauncher(cluster, 'Airflow', { jobs: [newSchedule({}, cluster)], ...account });
    expect(findingsOf(launcher)).toEqual([]);
    expect(ofLauncher(launcher, 'RoleBinding').subjects).toMatchObject([{ name: 'worker', namespace: 'airflow' }]);
    expect(ofLauncher(launcher, 'ServiceAccount')).toBeUndefined();
  });

  test.each<[string, (cluster: any) => any, string]>([
    ['invalid-prop', (cluster) => ({ jobs: [newJob({}, cluster)] }), 'a SparkJobTemplate or a ScheduledSparkJob'],
    ['invalid-prop', () => ({ jobs: [] }), 'one or more jobs'],
    ['conflicting-settings', (cluster) => ({ jobs: [newTemplate({}, cluster)], serviceAccountNamespace: 'x' }), 'both'],
  ])('reports %s', (id, props, phrase) => {
    const cluster = newCluster();
    expectFinding(new JobLauncher(cluster, 'Airflow', props(cluster)), id, phrase);
  });
});

describe('a driver whose call about a Job fails', () => {
  const guarded = () => newSchedule({ args: [Parameter.date('day', { default: '2026-01-31' })] });
  const limited = () => newSchedule({ startTimeout: Duration.minutes(10) });

  test.each([guarded, limited])('goes on with a warning if a deploy has taken the permission away', (workload) => {
    const started = startDriver(workload(), {}, { answers: [403] });
    expect(started).toMatchObject({ status: 0, stderr: expect.stringContaining('WARNING'), args: expect.any(Array) });
  });

  test.each([guarded, limited])('does not start Spark if the API server gives no answer', (workload) => {
    const started = startDriver(workload(), {}, { answers: [503] });
    expect(started).toMatchObject({ status: 1, message: expect.stringContaining('ERROR 503') });
    expect(started.args).toBeUndefined();
  });
});
