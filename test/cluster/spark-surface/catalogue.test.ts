/**
 * @needs spark-4.3 spark-4.1 spark-3.5
 */
import { join } from 'node:path';
import { Distribution, SparkProperties } from 'cdk8s-openflow';
import { meantKey } from '../../../lib/spark/catalogue';
import { parseBytes, parseMillis } from '../../../lib/spark/conf/units';
import { sparkHome } from '../rig';
import { run } from '../rig/command';
import { SPARK_VERSIONS } from '../rig/versions';

/** Read by name, not through an entry or a prefix constant, defined in a module that the archive lacks, or only in the guide. */
const NOT_ENTRIES =
  /\.authenticate\.(.+\.)?(\w+File|oauthToken)$|\.authenticate\.serviceAccountName$|\.volcano\.|\.hadoopConfigMapName$/;

describe.each(['4.3', '4.1', '3.5'] as const)('the catalogue against the jars of Spark %s', (line) => {
  const distribution = Distribution.spark({ version: SPARK_VERSIONS[line] });
  let defined: { key: string; value: string; since: string }[];
  const entries = () => defined.filter(({ value }) => value !== '<prefix>');

  beforeAll(async () => {
    const { stdout } = await run('java', [
      '-cp',
      `${sparkHome(line)}/jars/*`,
      join(__dirname, '../jobs/ListProperties.java'),
    ]);
    defined = stdout
      .split('\n')
      .filter((row) => row.startsWith('spark.'))
      .map((row) => {
        const [key, value, since] = row.split('\t') as [string, string, string];
        return { key, value, since };
      });
    expect(defined.filter(({ key }) => key.startsWith('spark.kubernetes.')).length).toBeGreaterThan(90);
  });

  test('it has every Kubernetes property and family', () => {
    const lacking = defined.filter(({ key, value }) => {
      const known =
        value === '<prefix>'
          ? SparkProperties.all().some((each) => each.key.startsWith(key))
          : SparkProperties.find(key);
      return key.startsWith('spark.kubernetes.') && !known;
    });
    expect(lacking).toEqual([]);
  });

  test('it claims no Kubernetes property that this release lacks', () => {
    const inRelease = SparkProperties.all().filter(
      ({ key, since, removedIn }) =>
        key.startsWith('spark.kubernetes.') &&
        !distribution.isOlderThan(since) &&
        (!removedIn || distribution.isOlderThan(removedIn)),
    );
    const keys = new Set(defined.map(({ key, value }) => (value === '<prefix>' ? `${key}*` : key)));
    expect(inRelease.map(({ key }) => key).filter((key) => !keys.has(key) && !NOT_ENTRIES.test(key))).toEqual([]);
  });

  test('it agrees on every default and first release', () => {
    const disagreements = entries().flatMap(({ key, value, since }) => {
      const property = SparkProperties.find(key);
      // This one defaults to the machine's own address.
      if (!property || key === 'spark.driver.host') return [];
      const meaning = (text = '') => {
        if (text === '<undefined>') return '';
        if (property.type === 'duration') return parseMillis(text, 1) ?? text;
        return /bytes$/.test(property.type) ? (parseBytes(text, 1) ?? text) : text;
      };
      const ours = property.fallback
        ? `<value of ${property.fallback}>`
        : SparkProperties.defaultOf(property, distribution);
      const agrees = meaning(ours) === meaning(value) && (since === '' || since === property.since);
      return agrees ? [] : [`${key}: Spark has ${value} since ${since}, the catalogue ${ours} since ${property.since}`];
    });
    expect(disagreements).toEqual([]);
  });

  test("none of Spark's other properties is taken for a misspelling", () => {
    expect(entries().filter(({ key }) => !SparkProperties.find(key) && meantKey(key))).toEqual([]);
  });
});
