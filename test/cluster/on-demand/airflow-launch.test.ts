/** @needs control-plane airflow */
import { join } from 'node:path';
import {
  accepts,
  formatTime,
  launchedName,
  type ParameterSpec,
  type ParameterValues,
} from '../../../lib/core/model/launch-contract';
import { airflowPython, apply, getJson, kubectl, waitFor } from '../rig';
import { run } from '../rig/command';
import { deploy } from '../support/deploy';
import { pods } from '../support/observe';
import { probes } from './airflow-scenarios';
import { Airflow, EXAMPLE_DAGS } from './airflow-server';

describe("the operator's Python agrees with the library", () => {
  async function python(questions: unknown[][]): Promise<unknown[]> {
    const options = { input: JSON.stringify(questions), env: { PYTHONPATH: EXAMPLE_DAGS, PYTHONUTF8: '1' } };
    return JSON.parse(
      (await run(airflowPython(), ['-B', join(__dirname, 'airflow-files/ask_contract.py')], options)).stdout,
    );
  }
  const TEXTS = ['', ' ', `"it's" $(X) $$ \${env:HOME} \\`, 'a\nb\n', 'ü日本😀', 'u\u0308', '=\t', 'x'.repeat(500)];

  test('on the name of a run', async () => {
    const cases: ParameterValues[] = [
      {},
      { day: '2026-01-31' },
      { b: '1', B: '2', a_b: '3', a1: '4', aB: '5', a: '6' },
      ...TEXTS.map((note) => ({ note, day: '2026-01-31' })),
      // Enough for some of the hashes to need a leading zero.
      ...Array.from({ length: 100 }, (_, n) => ({ n: String(n ** 5) })),
    ];
    const names = cases.map((values) => launchedName('rollup', values));
    expect(names).toContainEqual(expect.stringMatching(/^rollup-r0/));
    expect(await python(cases.map((values) => ['run_name', 'rollup', values]))).toEqual(names);
  });

  test('on the values that a parameter takes', async () => {
    const specs: ParameterSpec[] = [
      { name: 'a', type: 'text' },
      { name: 'a', type: 'date' },
      { name: 'a', type: 'integer' },
      { name: 'a', type: 'integer', min: 0, max: 64 },
      { name: 'a', type: 'choice', choices: ['', 'full'] },
    ];
    const values = [
      ...[...TEXTS, 'a\rb', 'a\0', '\ud83d', '{{APP_ID}}', '{{ APP_ID }}', 'full', 'Full'],
      ...[
        '2024-02-29',
        '2026-02-29',
        '2100-02-29',
        '2026-13-01',
        '2026-01-00',
        '20260131',
        '2026-01-31\n',
        '0000-02-29',
      ],
      ...['0', '-0', '-1', '+1', '007', '64', '65', '1\n', '1_0', '1.0', '٣', '9'.repeat(15), '9'.repeat(16)],
    ];
    const cases = specs.flatMap((spec) => values.map((value) => [spec, value] as const));
    expect(await python(cases.map((each) => ['accepts', ...each]))).toEqual(cases.map((each) => accepts(...each)));
  });

  test('on the scheduled time, also when the clocks change', async () => {
    const times = ['2026-03-29T00:30:00Z', '2026-03-29T22:30:00Z', '2026-10-25T01:30:00Z', '2026-10-25T22:30:00Z'];
    const rules = [
      [0, 0],
      [1, 0],
      [0, 1],
      [-2, 25],
    ].map(([daysBefore = 0, hoursBefore = 0]) => ({ format: '%Y/%m/%d %H:%M:%S %%d', daysBefore, hoursBefore }));
    const cases = ['Etc/UTC', 'Europe/Berlin', 'Asia/Kathmandu'].flatMap((zone) =>
      times.flatMap((time) => rules.map((rule) => [rule, time, zone] as const)),
    );
    expect(await python(cases.map((each) => ['format_time', ...each]))).toEqual(
      cases.map(([rule, time, zone]) => formatTime(rule, new Date(time), zone)),
    );
  });
});

// No pod runs here, so the tests write the pods' ends themselves.
describe('a task in real Airflow', () => {
  const namespace = `airflow-${Date.now().toString(36)}`;
  const airflow = new Airflow();
  const jobNames = async () =>
    (await getJson(['jobs', '-n', namespace])).items.map(({ metadata }: any) => metadata.name);
  const driverOf = (job: string) =>
    waitFor(`the driver of ${job}`, async () => (await pods(namespace, `batch.kubernetes.io/job-name=${job}`))[0]);

  async function endDriver(job: string, exitCode: number, message?: string): Promise<void> {
    const { metadata, spec } = await driverOf(job);
    const { name, image } = spec.containers[0];
    const container = {
      name,
      image,
      imageID: '',
      ready: false,
      restartCount: 0,
      state: { terminated: { exitCode, message } },
    };
    const patch = JSON.stringify({
      status: { phase: exitCode ? 'Failed' : 'Succeeded', containerStatuses: [container] },
    });
    await kubectl([
      'patch',
      'pod',
      '-n',
      namespace,
      metadata.name,
      '--subresource=status',
      '--type=merge',
      '-p',
      patch,
    ]);
  }

  beforeAll(() =>
    Promise.all([airflow.start(), deploy(join(__dirname, 'airflow-scenarios.ts'), probes, { namespace })]),
  );
  afterAll(() => airflow.stop());

  test.each([
    [
      'ledgered',
      { dya: '2026-01-31', outcome: 'win' },
      /dya is unknown.*day is missing.*outcome is 'win', and must be one of/,
    ],
    ['ledgered', { day: null }, /day is None, and must be a date/],
    ['unlisted', {}, /cannot get resource "cronjobs".*JobLauncher/],
  ])('refuses %s with %j, creates nothing and is not retried', async (template, parameters, reason) => {
    const task = await airflow.probe(namespace, template, parameters);
    expect(await task.ends()).toEqual({ state: 'failed', tries: 1 });
    expect(task.log()).toMatch(reason);
    expect(await jobNames()).toEqual([]);
  });

  test('attaches to an active scheduled run with the same values, and launches another date beside it', async () => {
    const { metadata, spec } = await getJson(['cronjob', '-n', namespace, 'nightly']);
    // Half past midnight on 1 February in Berlin.
    const name = `nightly-${Date.parse('2026-01-31T23:30:00Z') / 60_000}`;
    const ownerReferences = [{ apiVersion: 'batch/v1', kind: 'CronJob', name: 'nightly', uid: metadata.uid }];
    const template = spec.jobTemplate;
    await apply({
      ...template,
      apiVersion: 'batch/v1',
      kind: 'Job',
      metadata: { ...template.metadata, name, namespace, ownerReferences },
    });

    const same = await airflow.probe(namespace, 'nightly', { day: '2026-01-31' });
    const other = await airflow.probe(namespace, 'nightly', { day: '2026-01-30' });
    await same.says(`Attaching to the scheduled run ${name}`);
    await other.says('Created the run');
    const launched = launchedName('nightly', { day: '2026-01-30', outcome: 'wait' });
    expect(await jobNames()).toEqual([name, launched]);
    const job = await getJson(['job', '-n', namespace, launched]);
    expect(job.metadata.ownerReferences).toBeUndefined();
    expect(job.metadata.labels).toEqual({ ...template.metadata.labels, 'openflow/launched': 'true' });
    expect(job.spec.ttlSecondsAfterFinished).toBe(604_800);

    await endDriver(name, 0);
    await endDriver(launched, 64, 'The parameter day is wrong.');
    expect([await same.ends(), await other.ends()]).toEqual([
      { state: 'success', tries: 1 },
      { state: 'failed', tries: 1 },
    ]);
    expect(other.log()).toContain('exit code 64, The parameter day is wrong.');
  });

  test('fails when its Job is deleted, and its retry waits until the old driver is gone', async () => {
    const name = launchedName('ledgered', { day: '2026-02-01', outcome: 'wait' });
    const task = await airflow.probe(namespace, 'ledgered', { day: '2026-02-01' });
    await task.says('Created the run');
    // With no kubelet, a scheduled pod stays until its deletion is forced.
    await waitFor('the driver to be scheduled', async () => (await driverOf(name)).spec.nodeName);
    await kubectl(['delete', 'job', '-n', namespace, name]);
    await task.says('Waiting until the earlier Job', 2);
    expect(task.log(1)).toContain(`The run ${name} was deleted`);
    expect(await jobNames()).not.toContain(name);

    await kubectl(['delete', 'pod', '-n', namespace, (await driverOf(name)).metadata.name, '--force']);
    await task.says('Created the run', 2);
    await endDriver(name, 0);
    expect(await task.ends()).toEqual({ state: 'success', tries: 2 });
  });

  test('says why a run does not start', async () => {
    await kubectl(['create', 'quota', '-n', namespace, 'none', '--hard=pods=0']);
    const task = await airflow.probe(namespace, 'ledgered', { day: '2026-02-02' });
    await task.says('FailedCreate');
    expect(task.log()).toMatch(/FailedCreate: .*quota: none/);
    await kubectl(['delete', 'quota', '-n', namespace, 'none']);
    await endDriver(launchedName('ledgered', { day: '2026-02-02', outcome: 'wait' }), 0);
    expect(await task.ends()).toEqual({ state: 'success', tries: 1 });
  });
});
