// Runs the declared driver's command on real Spark, in local mode. SPARK_HOMES lists the distributions, with ":" between them.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Main, Parameter, TextFile, type SparkJobProps } from 'cdk8s-openflow';
import { newTemplate } from '../on-demand/support';
import { container, podsOf, repo } from './support';

const homes = process.env.SPARK_HOMES?.split(':');

const JOB = `
from pyspark.sql import SparkSession, functions

def greet(name):
    import etl.clean.names, third
    return third.GREETING + etl.clean.names.tidy(name)

spark = SparkSession.builder.getOrCreate()
print("result:", greet("driver"), spark.range(1).select(functions.udf(greet)(functions.lit("udf"))).first()[0])
`;
const SOURCES = {
  'etl/__init__.py': '',
  'etl/clean/__init__.py': '',
  'etl/clean/names.py':
    'import pathlib\ndef tidy(name): return name + pathlib.Path(__file__).with_name("end.txt").read_text()',
  'etl/clean/end.txt': '!',
  'third.py': 'GREETING = "hello "',
  'third-1.dist-info/METADATA': 'Metadata-Version: 2.1\nName: third\nVersion: 1\n',
  'third-1.dist-info/WHEEL': 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
  'third-1.dist-info/RECORD': '',
};

const LOAD = `-- A table; and its rows.
CREATE TABLE sales (note STRING, n BIGINT, day DATE) USING parquet PARTITIONED BY (day);
INSERT INTO sales SELECT :note, -5-:top, :day;
WITH more AS (SELECT 'a;b' AS note) INSERT INTO sales SELECT note, :big, date_add(:day, 1) FROM more;
`;
const REPORT = `SELECT hex(note), n, day FROM IDENTIFIER(:target) ORDER BY day;
SELECT typeof(:day), typeof(:top), typeof(:share), typeof(:flag), :note = 'x' /* ; */;

SELECT raise_error('on ' || 'purpose');
SELECT 'not ' || 'reached';
`;

(homes ? describe : describe.skip).each(homes ?? ['SKIPPED, since SPARK_HOMES names no Spark distribution'])(
  '%s',
  (SPARK_HOME) => {
    function run(props: Partial<SparkJobProps>) {
      const conf = { 'spark.master': 'local[1]', 'spark.ui.enabled': false, 'spark.driver.port': 0 };
      const job = newTemplate({ ...props, conf: { ...conf, 'spark.driver.blockManager.port': 0, ...props.conf } });
      return container(job, podsOf(job)[0], 'exec "$SPARK_HOME/bin/spark-submit" "${@:2}"')({ SPARK_HOME });
    }

    test('a nested package and a wheel are imported on the driver and in a UDF', () => {
      const root = repo(SOURCES);
      const wheel = ['third-1-py3-none-any.whl', 'third.py', 'third-1.dist-info'];
      execFileSync('python3', ['-m', 'zipfile', '-c', ...wheel], { cwd: root });
      const { stdout, status } = run({
        main: Main.script(TextFile.fromText('job.py', JOB)),
        dependencies: { pyPackages: [join(root, 'etl')], requirements: TextFile.fromText('r.txt', 'third==1') },
        env: { PIP_NO_INDEX: '1', PIP_FIND_LINKS: root },
      });
      expect(stdout).toContain('result: hello driver! hello udf!');
      expect(status).toBe(0);
    });

    test('SQL gets its values as they are, and stops at the statement that fails', () => {
      const note = "é'); DROP TABLE sales; -- \\' \\ ${env:HOME} $(HOME) :day {a}\r\n";
      const parameters = {
        day: Parameter.date('day', { default: '2026-01-31' }),
        top: Parameter.integer('top', { default: -3 }),
        ...{ note, big: 2 ** 40, share: 0.5, flag: false, target: 'sales' },
      };
      const files = [TextFile.fromText('load.sql', LOAD), TextFile.fromText('report.sql', REPORT)];
      const { stdout, stderr, status } = run({ main: Main.sql(files, { parameters }) });
      const output = (stdout + stderr).replace(/ +\|/g, '|');
      expect(output).toContain(`|${Buffer.from(note).toString('hex').toUpperCase()}|-2|2026-01-31|`);
      expect(output).toContain(`|613B62|${2 ** 40}|2026-02-01|`);
      expect(output).toContain('|date|int|double|boolean|false|');
      expect(output).toMatch(/RuntimeError: The statement at report.sql:4 failed: .*on purpose/s);
      expect(output).not.toContain('not reached');
      expect(status).toBe(1);
    });
  },
);
