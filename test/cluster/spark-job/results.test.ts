/**
 * @needs node spark-4.1 spark-3.5
 */
import { chmodSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getJson, images, scratchDir, sharedVolume, sparkHome } from '../rig';
import { run } from '../rig/command';
import { deploy, newSite, objectOf } from '../support/deploy';
import { callsOf, jobEnds, pods } from '../support/observe';
import { readTotals, writeOrders } from '../support/orders';
import { rollup } from './scenarios';

async function buildJar(line: '4.1' | '3.5', directory: string) {
  const classes = scratchDir('classes');
  await run('javac', [
    '-proc:none',
    '-cp',
    `${sparkHome(line)}/jars/*`,
    '-d',
    classes,
    join(__dirname, '../jobs/Rollup.java'),
  ]);
  await run('jar', ['cf', join(directory, 'rollup.jar'), '-C', classes, '.']);
}

describe.each([
  ['4.1', images.spark41],
  ['3.5', images.spark35],
] as const)('on Spark %s', (line, image) => {
  test.each(['PySpark', 'JVM'])(
    'a %s job totals a CSV file on two executors, restricted and read-only',
    async (kind) => {
      const site = await newSite('rollup');
      const { namespace, data } = site;
      const expected = writeOrders(data);
      mkdirSync(join(data, 'events'));
      chmodSync(join(data, 'events'), 0o777);
      const jars = kind === 'JVM' ? await sharedVolume(namespace) : undefined;
      if (jars) await buildJar(line, jars.hostPath);

      const chart = await deploy(require.resolve('./scenarios'), rollup, { ...site, image, jarClaim: jars?.claimName });
      await jobEnds(namespace, objectOf(chart, 'Job').metadata.name);

      expect(await readTotals(join(data, 'totals'))).toEqual(expected);

      const log = readdirSync(join(data, 'events')).find((name) => name.startsWith('spark-'))!;
      const events = readFileSync(join(data, 'events', log), 'utf8')
        .trim()
        .split('\n')
        .map((event) => JSON.parse(event));
      const tasks = events.filter(
        (event) => event.Event === 'SparkListenerTaskEnd' && event['Task End Reason'].Reason === 'Success',
      );
      expect([...new Set(tasks.map((task) => task['Task Info']['Executor ID']))].sort()).toEqual(['1', '2']);
      expect(events[0]['Spark Version']).toMatch(new RegExp(`^${line}`));

      const { metadata } = await getJson(['namespace', namespace]);
      expect(metadata.labels['pod-security.kubernetes.io/enforce']).toBe('restricted');
      const [driver] = await pods(namespace, 'openflow/role=leader');
      const executor = JSON.parse(objectOf(chart, 'ConfigMap').data['executor-pod.json']);
      for (const pod of [driver, executor])
        expect(pod.spec.containers[0].securityContext.readOnlyRootFilesystem).toBe(true);
      expect((await callsOf(namespace, 'analytics-spark')).denied).toEqual([]);
    },
  );
});
