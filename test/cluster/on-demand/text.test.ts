/**
 * @needs node spark-4.1 spark-3.5
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchedName } from '../../../lib/core/model/launch-contract';
import { images } from '../rig';
import { deploy, newSite, type Site } from '../support/deploy';
import { jobEnds, logsOf, pods } from '../support/observe';
import { launchByHand } from './by-hand';
import { echo } from './scenarios';

const NOTE = ` "double" 'single' $(X) $$ $$(X) \${env:HOME} \`id\` C:\\new a=b, #c\ngröße 数据 🚀\n`;

describe.each([
  ['4.1', images.spark41],
  ['3.5', images.spark35],
])('on Spark %s', (_, image) => {
  let site: Site;
  beforeAll(async () => {
    site = await newSite('parameters', { 'pod-security.kubernetes.io/enforce': 'restricted' });
    await deploy(require.resolve('./scenarios'), echo, { ...site, image });
  });

  test("awkward text reaches the driver's and the executor's JVM unchanged", async () => {
    const name = await launchByHand(site.namespace, 'echo', { note: NOTE });
    expect(name).toBe(launchedName('echo', { note: NOTE, shards: '4' }));
    await jobEnds(site.namespace, name);

    const seen = JSON.parse(readFileSync(join(site.data, 'seen.json'), 'utf8'));
    expect(seen.args).toEqual([NOTE, `<${NOTE}>`, '4']);
    expect(seen.conf['spark.test.note']).toBe(NOTE);
    expect(seen.driver.jvmEnv.NOTE).toBe(NOTE);
    for (const env of [seen.executor.jvmEnv, seen.executor.env]) {
      expect(env).toMatchObject({ NOTE, RAW_NOTE: NOTE });
    }
  });

  test.each([
    [{}, 'note is missing'],
    [{ note: '', shard: 2 }, 'shard is unknown'],
    [{ note: '', shards: 9 }, 'shards must be an integer of at most 8'],
  ])('a Job made by hand with %j stops at once, and is not retried', async (given, message) => {
    const name = await launchByHand(site.namespace, 'echo', given);
    const { status } = await jobEnds(site.namespace, name, 'Failed');
    expect(status).toMatchObject({ failed: 1 });
    const [driver] = await pods(site.namespace, `job-name=${name}`);
    expect(driver.status.containerStatuses[0].state.terminated).toMatchObject({
      exitCode: 64,
      message: expect.stringContaining(message),
    });
    expect((await logsOf(driver)).trim().split('\n').at(-1)).toContain(message);
  });
});
