import { FlinkApplication, Main, Parameter, ScheduledTime, TextFile, Value, type SqlOptions } from 'cdk8s-openflow';
import { splitSql } from '../../lib/core/files/split-sql';
import { newSchedule } from '../on-demand/support';
import { envOf, expectFinding, findingsOf, newCluster, newJob, propertiesOf } from '../support/sample';
import { newDriver } from '../mr3/support';
import { filesOf, podsOf } from './support';

const sql = (text: string, parameters?: SqlOptions['parameters']) =>
  Main.sql(TextFile.fromText('a.sql', text), { parameters });
const split = (text: string) =>
  splitSql('a.sql', text, (_, cause) => {
    throw new Error(cause);
  });

test.each([
  "SELECT 'a;b'",
  String.raw`SELECT 'it\'s;', "a\";"`,
  "SELECT 'it''s;'",
  String.raw`SELECT r'\', ';'`,
  String.raw`SELECT a FROM t WHERE b OR'\';'`,
  'SELECT `a;``b`',
  "SELECT 1 -- it's; not\n + 1",
  'SELECT 1 -- goes \\\n on;\n + 1',
  "SELECT /* a; /* it's; */ b; */ 1",
  'SELECT /*+ REPARTITION(3) */ 1',
  "SELECT '--', '/*'",
])('%j is one statement', (text) => {
  expect(split(`${text};\nSELECT 2`).map((each) => each.text)).toEqual([text, 'SELECT 2']);
});

test('a statement has the line of its first word, and comments alone are none', () => {
  const found = split('-- one\n\nSELECT\n1;; /* a\nb */ SELECT 2;\n-- end');
  expect(found.map(({ line, text }) => [line, text])).toEqual([
    [3, 'SELECT\n1'],
    [5, 'SELECT 2'],
  ]);
});

test('a BEGIN block stays whole', () =>
  expect(split('USE a;\nBEGIN\n SELECT 1;\n SELECT 2;\nEND;\n')[1]?.text).toBe('BEGIN\n SELECT 1;\n SELECT 2;\nEND;'));

test('only a marker is a marker', () => {
  const text =
    "SELECT :a, (:b), x=:a, ':c', `:d`, x::INT, v:e, v[0]:f, CAST(s AS STRUCT<g:INT, `h`:INT, i : INT>) -- :j";
  expect(split(text)[0]?.markers).toEqual(['a', 'b']);
});

test.each(["'", '"', '`', '/*'])('an open %s names its line', (opening) =>
  expectFinding(newJob({ main: sql(`SELECT 1;\nSELECT ${opening}a;`) }), 'unreadable-file', 'line 2 of a.sql'),
);

test('values travel as variables, each with its type', () => {
  const day = Parameter.date('day', { default: ScheduledTime.date() });
  const parameters = {
    ...{ day, due: ScheduledTime.date(), path: `in/${day}`, top: Parameter.integer('top', { default: 3 }) },
    ...{ text: "x'; $(HOME)", count: 2, share: 0.5, flag: true, zone: Value.fromConfigMap('place', 'zone') },
  };
  const text = `SELECT ${Object.keys(parameters).map((name) => `:${name}`)}`;
  const job = newSchedule({ main: sql(text, parameters) });
  const [driver] = podsOf(job);
  const { types, statements } = JSON.parse(filesOf(job, driver)['/opt/openflow/app/openflow_sql.json']!);

  expect(findingsOf(job)).toEqual([]);
  expect(statements[0].text).toBe(text);
  expect(types).toEqual({
    ...{ day: 'date', due: 'date', path: 'text', top: 'integer' },
    ...{ text: 'text', count: 'integer', share: 'double', flag: 'boolean', zone: 'text' },
  });
  expect(envOf(driver)).toMatchObject({
    OPENFLOW_SQL_path: 'in/$(OPENFLOW_PARAM_day)',
    OPENFLOW_SQL_text: "x'; $$(HOME)",
    OPENFLOW_SQL_zone: { configMapKeyRef: { name: 'place', key: 'zone' } },
  });
});

test('substitution is off unless it is asked for', () => {
  const [key, main] = ['spark.sql.variable.substitute', sql("SELECT '${day}'")];
  expect(propertiesOf(newJob({ main: sql('SELECT 1') }))[key]).toBe('false');
  expectFinding(newJob({ main }), 'sql-substitution', '${day}', 'a.sql:1');
  expect(findingsOf(newJob({ main, conf: { [key]: true } }))).toEqual([]);
});

test.each<[string, string, () => Main]>([
  ['sql-parameter-missing', 'a.sql:2 has the marker :day', () => sql('SELECT 1;\nSELECT :day')],
  ['sql-parameter-missing', ':toString', () => sql('SELECT :toString')],
  ['ignored-setting', '"day"', () => sql("SELECT ':day'", { day: 1 })],
  ['invalid-prop', 'Secret', () => sql('SELECT :a', { a: Value.fromSecret('s', 'k') })],
  ['secret-in-clear', 'password', () => sql('SELECT :password', { password: 'hunter2' })],
  ['invalid-prop', 'without the colon', () => sql('SELECT :a', { ':a': 1 })],
  ['invalid-prop', 'no statement', () => sql('-- later')],
  ['invalid-prop', 'empty', () => Main.sql([])],
  ['unreadable-file', 'gone.sql', () => Main.sql('gone.sql')],
  ['misplaced-parameter', '"day"', () => sql('SELECT :day', { day: Parameter.date('day') })],
])('%s: %s', (id, phrase, main) => expectFinding(newJob({ main: main() }), id, phrase));

test('Spark 4.1 is told to bind values in the plan', () => {
  const key = 'spark.sql.legacy.parameterSubstitution.constantsOnly';
  expect(propertiesOf(newJob({ main: sql('SELECT 1') }))[key]).toBe('true');
});

test('args have no place', () =>
  expectFinding(newJob({ main: sql('SELECT 1'), args: ['a'] }), 'conflicting-settings', 'parameters'));

test('Flink and MR3 refuse it', () => {
  const main = sql('SELECT 1');
  for (const workload of [
    new FlinkApplication(newCluster(), 'A', { main, image: 'flink:2.1.0' }),
    newDriver({ main }),
  ]) {
    const errors = findingsOf(workload).filter(({ severity }) => severity === 'error');
    expect(errors).toMatchObject([{ id: 'unsupported-by-engine', cause: expect.stringContaining('Main.sql') }]);
  }
});
