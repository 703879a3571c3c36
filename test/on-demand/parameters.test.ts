import { Size } from 'cdk8s';
import { Main, Mount, Parameter, ScheduledTime, SparkDefaults, StreamingSparkJob, Value } from 'cdk8s-openflow';
import fc from 'fast-check';
import { accepts, formatTime, launchedName } from '../../lib/core/model/launch-contract';
import {
  envOf,
  expectError,
  expectFinding,
  findingsOf,
  newCluster,
  newJob,
  only,
  PYTHON,
  synth,
} from '../support/sample';
import { TIMES } from './clock-changes';
import { carriedFile, jobOf, newSchedule, newTemplate, schemaOf, startDriver } from './support';

const day = Parameter.date('day');
const note = Parameter.text('note');
const shards = Parameter.integer('shards', { min: -3, max: 64, default: 8 });
const mode = Parameter.choice('mode', ['full', `it's *`], { default: 'full', description: 'How much to read' });
const everyType = () => newTemplate({ args: [day, note, shards, mode] });

describe('declaring', () => {
  test('the CronJob lists the parameters that the job uses, by name', () => {
    expect(findingsOf(everyType())).toEqual([]);
    expect(schemaOf(everyType())).toEqual({
      version: 1,
      timeZone: 'Etc/UTC',
      parameters: [
        { name: 'day', type: 'date' },
        { name: 'mode', type: 'choice', choices: ['full', `it's *`], default: 'full', description: 'How much to read' },
        { name: 'note', type: 'text' },
        { name: 'shards', type: 'integer', min: -3, max: 64, default: '8' },
      ],
    });
  });

  test.each<[() => unknown, string]>([
    [() => Parameter.text('my-day'), 'the name'],
    [() => Parameter.date('day', { default: '2026-02-30' }), 'a date such as'],
    [() => Parameter.date('day', { default: ScheduledTime.format('%H') }), 'a date such as'],
    [() => Parameter.integer('n', { min: 2, default: 1 }), 'at least 2'],
    [() => Parameter.integer('n', { min: 2, max: 1 }), 'max'],
    [() => Parameter.choice('mode', []), 'one or more'],
    [() => Parameter.choice('mode', ['a'], { default: 'b' }), 'one of a'],
    [() => Parameter.text('note', { defualt: 'x' } as any), 'default'],
    [() => ScheduledTime.format('yyyy-MM-dd'), '%Y'],
    [() => ScheduledTime.date({ daysBefore: 0.5 }), 'daysBefore'],
  ])('%s is refused', (declare, phrase) => expect(declare).toThrow(phrase));

  test('two parameters cannot share a name', () => {
    expectFinding(newTemplate({ args: [day, Parameter.text('day')] }), 'conflicting-settings', '"day"');
  });

  test('a schedule needs a default for each', () => {
    expectFinding(newSchedule({ args: [day] }), 'conflicting-settings', '"day" has no default');
  });

  test('a parameter is no place for a credential', () => {
    expectFinding(newTemplate({ env: { DB_PASSWORD: note } }), 'secret-in-clear', 'DB_PASSWORD');
    expectFinding(newTemplate({ conf: { 'spark.hadoop.fs.s3a.secret.key': note } }), 'secret-in-clear', 'secret.key');
  });

  test('one in SparkDefaults reaches the template', () => {
    const cluster = newCluster();
    cluster.with(new SparkDefaults({ conf: { 'spark.ledger.day': day } }));
    expect(schemaOf(newTemplate({}, cluster)).parameters).toEqual([{ name: 'day', type: 'date' }]);
  });
});

describe('a parameter that nothing would fill in is an error', () => {
  test.each<[string, () => any]>([
    ['a one-off job', () => newJob({ args: [day] })],
    ["a one-off job's conf", () => newJob({ conf: { 'spark.ledger.day': day } })],
    ['a stream', () => new StreamingSparkJob(newCluster(), 'Stream', { main: PYTHON, env: { DAY: day } })],
    ['the main file', () => newTemplate({ main: Main.python(`local:///opt/${note}.py`) })],
    ['a mount', () => newTemplate({ volumes: { data: Mount.emptyDir(`/data/${day}`) } })],
    ['an annotation', () => newTemplate({ annotations: { day: `${day}` } })],
    ["a property's key", () => newTemplate({ conf: { [`spark.ledger.${day}`]: 'x' } })],
    ['JVM options', () => newTemplate({ driver: { javaOptions: [`-Dday=${day}`] } })],
    ["the JVM's variable", () => newTemplate({ env: { JAVA_TOOL_OPTIONS: note } })],
    ['a string function', () => newTemplate({ args: [`${day}`.toUpperCase()] })],
    ['a raw size', () => newTemplate({ conf: { 'spark.executor.memory': note } })],
    ['a raw count', () => newTemplate({ conf: { 'spark.executor.instances': shards } })],
    ['a raw image', () => newTemplate({ conf: { 'spark.kubernetes.container.image': note } })],
    ['the image', () => newTemplate({ image: `apache/spark:4.1.2-${note}` })],
    ['a Secret', () => newTemplate({ env: { KEY: Value.fromSecret('vault', `${note}`) } })],
    ['a dependency', () => newTemplate({ dependencies: { jars: [`local:///opt/${note}.jar`] } })],
  ])('%s', (_, declare) => {
    const errors = findingsOf(declare()).filter(({ severity }) => severity === 'error');
    expect(errors.map(({ id }) => id)).toContain('misplaced-parameter');
    expect(JSON.stringify(errors)).not.toContain('0param0');
  });

  test('a typed size', () => {
    expectError(newTemplate({ executors: { memory: shards as unknown as Size } }), 'invalid-prop', 'executors.memory');
  });
});

test('a parameter stands for its value inside JSON', () => {
  const { args } = startDriver(newTemplate({ args: [JSON.stringify({ day })] }), { day: '2026-01-31' });
  expect(args.at(-1)).toBe('{"day":"2026-01-31"}');
});

test('a required parameter that is named like a credential is refused', () => {
  expectError(newTemplate({ args: [Parameter.text('password')] }), 'secret-in-clear', '"password"');
});

describe('the start script', () => {
  const AWKWARD = `"a" 'b' $(OPENFLOW_POD_NAME) $$ \${env:HOME} \`id\` \\n\nüñ数据 parameters.openflow/x=1\n`;

  test('passes a value on unchanged, wherever it stands', () => {
    const template = newTemplate({
      args: [note, `<${note}|${note}>`, `$${note}`, `$$${note}`, Value.expand(`$(ZONE)$${note}`)],
      env: { ZONE: 'eu', NOTE: note },
      conf: { 'spark.ledger.note': note },
    });
    const { args, env } = startDriver(template, { note: AWKWARD });
    expect(args.slice(-5)).toEqual([
      AWKWARD,
      `<${AWKWARD}|${AWKWARD}>`,
      `$${AWKWARD}`,
      `$$${AWKWARD}`,
      `eu$${AWKWARD}`,
    ]);
    expect(args).toContain(`spark.ledger.note=${AWKWARD}`);
    expect(env.NOTE).toBe(AWKWARD);
    expect(JSON.stringify(synth(template))).not.toContain('0param0');
  });

  test('takes defaults, and empty text', () => {
    const { args } = startDriver(everyType(), { day: '2024-02-29', note: '' });
    expect(args.slice(-4)).toEqual(['2024-02-29', '', '8', 'full']);
  });

  test.each<[Record<string, string>, string]>([
    [{ note: '' }, 'day is missing'],
    [{ day: '2026-01-31' }, 'note is missing'],
    [{ day: '2026-01-31', note: '', dya: '1' }, 'dya is unknown. The job has day, mode, note, shards'],
    [{ day: '2026-02-29', note: '' }, 'day must be a date'],
    [{ day: '2026-01-31', note: '', shards: '65' }, 'shards must be an integer of at least -3 and at most 64'],
    [{ day: '2026-01-31', note: '', mode: `it's all` }, 'mode must be one of'],
    [{ day: '2026-01-31', note: '{{APP_ID}}' }, 'note must be text without'],
  ])('stops a Job with %j', (given, message) => {
    const result = startDriver(everyType(), given);
    expect(result).toMatchObject({ status: 64, message: expect.stringContaining(message) });
    expect(result.args).toBeUndefined();
  });

  test('agrees with the launchers on what each type accepts', () => {
    const two = (max: number) => fc.nat(max).map((n) => String(n).padStart(2, '0'));
    const dates = fc.tuple(
      fc.constantFrom('1900', '2000', '2024', '2026', '26'),
      two(13),
      fc.constantFrom('00', '28', '29', '30', '31', '32'),
    );
    const numbers = fc.oneof(
      fc.integer({ min: -6, max: 70 }).map(String),
      fc.constantFrom('08', '-0', '+1', '1e1', '', '1\n'),
    );
    for (const [parameter, values] of [
      [day, dates.map((parts) => parts.join('-'))],
      [shards, numbers],
    ] as const) {
      const template = newTemplate({ args: [parameter] });
      const [spec] = schemaOf(template).parameters;
      for (const value of fc.sample(values, { seed: 15, numRuns: 25 })) {
        const { status } = startDriver(template, { [parameter.name]: value });
        expect({ value, status }).toEqual({ value, status: accepts(spec, value) ? 0 : 64 });
      }
    }
  }, 60_000);

  test.each(['by-hand', 'rollup-20260131', 'rollup-99999999', 'other-29500000'])(
    'does not take a scheduled time from the Job "%s"',
    (jobName) => {
      const { status, message } = startDriver(newSchedule({ args: [ScheduledTime.date()] }), {}, { jobName });
      expect([status, message]).toEqual([64, expect.stringContaining('date is missing')]);
    },
  );
});

describe('a scheduled run', () => {
  const values = { note: `ü "x"\n${'long '.repeat(30)}`, shards: '8' };
  const twin = launchedName('rollup', values);
  const schedule = () =>
    newSchedule({
      args: [Parameter.text('note', { default: values.note }), shards],
      env: { text: 'own', hash: 'own', key: 'own' },
    });
  const active = { spec: { suspend: false }, status: { active: 1 } };

  test.each<[string, object[], number]>([
    ['does not exist', [], 1],
    ['ends', [active, active, { status: { conditions: [{ type: 'Complete' }] } }, active], 3],
    [
      'fails',
      [
        { status: { conditions: [{ type: 'FailureTarget' }] } },
        { status: { conditions: [{ type: 'Failed' }] } },
        active,
      ],
      2,
    ],
    ['is deleted', [active], 2],
    ['waits in a queue', [{ spec: { suspend: true } }, active], 1],
  ])('starts when the launched run with its values %s', (_, answers, count) => {
    const { calls, env, stderr } = startDriver(schedule(), {}, { answers });
    expect(calls).toEqual(
      Array(count).fill(`https://kubernetes.default.svc/apis/batch/v1/namespaces/team/jobs/${twin}`),
    );
    expect(env).toMatchObject({ text: 'own', hash: 'own', key: 'own' });
    expect(stderr).not.toContain('WARNING');
  });

  test('that was itself launched waits for nothing', () => {
    expect(startDriver(schedule(), {}, { jobName: twin, answers: [active] })).toMatchObject({ status: 0, calls: [] });
  });

  test('may read Jobs for that', () => {
    expect(only(schedule(), 'Role').rules).toContainEqual({
      apiGroups: ['batch'],
      resources: ['jobs'],
      verbs: ['get'],
    });
  });
});

test('executors get the parameters that they use, and no others', () => {
  const pod = jobOf(newTemplate({ args: [day], executors: { env: { NOTE: note } } })).spec.template;
  const env = envOf(JSON.parse(carriedFile(pod, 'executor-pod.json')!));
  expect(env).toMatchObject({
    OPENFLOW_PARAM_note: { fieldRef: { fieldPath: "metadata.annotations['parameters.openflow/note']" } },
    NOTE: '$(OPENFLOW_PARAM_note)',
  });
  expect(env).not.toHaveProperty('OPENFLOW_PARAM_day');
});

test.each(TIMES)('in %s, a run due at %s gets %s %j as %s', (timeZone, due, format, offset, expected) => {
  const [{ scheduled }] = schemaOf(newSchedule({ timeZone, args: [ScheduledTime.format(format, offset)] })).parameters;
  expect(formatTime(scheduled, new Date(due), timeZone)).toBe(expected);
});

test("a run's name depends on its values alone, and is the one that the contract prints", () => {
  expect(launchedName('rollup', { day: '2026-01-31' })).toBe('rollup-r79jsrm2sw');
  expect(launchedName('rollup', { a: '1', b: '2' })).toBe(launchedName('rollup', { b: '2', a: '1' }));
  const days = Array.from({ length: 20_000 }, (_, index) => new Date(index * 86_400_000).toISOString().slice(0, 10));
  expect(new Set(days.map((day) => launchedName('rollup', { day }))).size).toBe(days.length);
});
