/**
 * @needs node spark-4.1 spark-3.5
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { apply, images, kubectl } from '../rig';
import { cdk8sSynth, newSite } from '../support/deploy';
import { pods, until } from '../support/observe';
import { AWKWARD, echo, JAVA_OPTIONS } from './scenarios';

const PASSWORD = 'p\\w "$(X)" é\nsecond line';

describe.each([
  ['4.1', images.spark41],
  ['3.5', images.spark35],
])('a DriverPod on its own, on Spark %s', (_, image) => {
  let seen: any;
  let driver: any;
  let written: string;

  beforeAll(async () => {
    const site = await newSite('text', { 'pod-security.kubernetes.io/enforce': 'restricted' });
    const { namespace, data } = site;
    await apply({
      apiVersion: 'v1',
      kind: 'Secret',
      metadata: { namespace, name: 'vault' },
      stringData: { password: PASSWORD },
    });
    const { file } = await cdk8sSynth(require.resolve('./scenarios'), echo, { ...site, image });
    await kubectl(['apply', '-n', namespace, '-f', file]);
    driver = await until(namespace, 'the driver to end', async () => {
      const [pod] = await pods(namespace, 'openflow/role=leader');
      if (pod.status.phase === 'Failed') throw new Error('The driver failed');
      return pod.status.phase === 'Succeeded' && pod;
    });
    seen = JSON.parse(readFileSync(join(data, 'seen.json'), 'utf8'));
    written = readFileSync(file, 'utf8');
  });

  const numbered = (map: any, prefix: string) => AWKWARD.map((_, index) => map[prefix + index]);

  test('arguments arrive unchanged', () => expect(seen.args.slice(0, -1)).toEqual(AWKWARD));

  test('properties arrive unchanged', () => {
    expect(numbered(seen.conf, 'spark.test.text')).toEqual(AWKWARD);
    expect(seen.conf['spark.test.a key: with #odd! signs']).toBe('found');
  });

  test.each(['driver', 'executor'])("the %s's variables arrive unchanged", (role) => {
    expect(numbered(seen[role].env, 'TEXT_')).toEqual(AWKWARD);
  });

  test.each(['driver', 'executor'])("the %s's JVM options arrive unchanged", (role) => {
    expect(seen[role].command).toEqual(expect.arrayContaining(JAVA_OPTIONS));
  });

  test('carried files reach the executor', () => {
    expect(seen.executor).toMatchObject({ helper: 'grüß dich', note: AWKWARD.join('|') });
  });

  test('a variable is expanded where that is asked for, and only there', () => {
    expect(seen.appId).toBe(`spark-${driver.metadata.uid}`);
    expect(seen.args.at(-1)).toBe(`${driver.metadata.name} costs $$5`);
    expect(seen.conf['spark.test.node']).toBe(driver.spec.nodeName);
    expect(seen.executor.env).toMatchObject({
      A_COPY: '<two  spaces>',
      SPARK_EXECUTOR_ATTRIBUTE_APP_ID: seen.appId,
      SPARK_EXECUTOR_ATTRIBUTE_EXECUTOR_ID: '1',
      RAW: 'pa$$word $(UNDEFINED)',
    });
  });

  test('a secret property arrives, and is in no manifest and no command line', () => {
    expect(seen.conf['spark.test.password']).toBe(PASSWORD);
    expect(seen.hadoopSecret).toBe(PASSWORD);
    expect(JSON.stringify([written, seen.driver.command, seen.executor.command])).not.toContain('second line');
  });
});
