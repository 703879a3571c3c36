/** @needs control-plane spark-4.1 spark-3.5 data */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { images } from '../rig';
import { program } from '../cli/support';
import { deploy, newSite, objectOf } from '../support/deploy';
import { jobEnds, logsOf, pods, runningPods, until } from '../support/observe';
import { readParquet } from '../support/orders';
import { runPodsAsProcesses } from '../support/processes';
import { BAKED, downloading, ROLE_ARN, withRole, writeFiles } from './scenarios';
import { startMaven, startPypi, startS3, startSts } from './servers';
import { createSecret, imageOf, started, stopAll } from './support';

const SCENARIOS = require.resolve('./scenarios');
afterEach(stopAll);

const driverLog = async (namespace: string) => logsOf((await pods(namespace, 'openflow/role=leader'))[0]);
const ordinal = (n: number) => `${n}${(Math.floor((n % 100) / 10) !== 1 && ['st', 'nd', 'rd'][(n % 10) - 1]) || 'th'}`;

test.each([images.spark41, images.spark35])(
  '%s downloads its jars and a wheel, writes Parquet without renames though an executor is killed, and then Delta',
  async (image) => {
    const [s3, maven, pypi, site] = await Promise.all([
      started(startS3(['lake'])),
      started(startMaven()),
      started(startPypi()),
      newSite('store'),
    ]);
    const { namespace, data } = site;
    await createSecret(namespace, 's3', { accessKey: s3.accessKey, secretKey: s3.secretKey });
    const processes = await started(runPodsAsProcesses(namespace));
    const place = { ...site, image, s3: s3.endpoint, maven: maven.url, index: pypi.indexUrl };
    const { name } = objectOf(await deploy(SCENARIOS, downloading, place), 'Job').metadata;

    await until(namespace, 'both executors to be in a task', async () => {
      if ((await pods(namespace, 'openflow/role=leader'))[0]?.status.phase === 'Failed') throw new Error('It failed');
      return readdirSync(data).filter((file) => file.startsWith('waiting-')).length === 2;
    });
    processes.kill((await runningPods(namespace, 'openflow/role=worker'))[0]);
    await until(namespace, 'the loss to be noticed', async () => /Lost executor/.test(await driverLog(namespace)));
    writeFileSync(join(data, 'open'), '');
    await jobEnds(namespace, name);

    const folder = join(s3.bucket('lake'), 'parquet');
    const files = readdirSync(folder).filter((file) => file.endsWith('.parquet'));
    const rows = await readParquet(files.map((file) => join(folder, file)));
    expect(rows.sort((a, b) => a.id - b.id)).toEqual(
      Array.from({ length: 8000 }, (_, id) => ({ id, label: ordinal(id) })),
    );
    expect(JSON.parse(readFileSync(join(folder, '_SUCCESS'), 'utf8')).committer).toBe('magic');
    expect(s3.requests.filter(({ isCopy, path }) => isCopy && path.startsWith('/lake/parquet'))).toEqual([]);
    expect(await driverLog(namespace)).toContain('delta: 100 4950');
    expect(maven.downloads).toContainEqual(expect.stringMatching(/bundle-[\d.]+\.jar$/));
    // The driver and at least two executors.
    expect(pypi.downloads.length).toBeGreaterThanOrEqual(3);
  },
);

test("a role's token is exchanged for keys, and the baked jars are enough for Delta on an s3:// path", async () => {
  const [s3, site] = await Promise.all([started(startS3(['lake'])), newSite('role')]);
  const sts = await started(startSts(s3));
  const place = { ...site, s3: s3.endpoint, sts: sts.url };
  await started(runPodsAsProcesses(site.namespace, { images: { [BAKED]: imageOf(withRole, place, images.spark41) } }));
  await jobEnds(site.namespace, objectOf(await deploy(SCENARIOS, withRole, place), 'Job').metadata.name);

  expect(await driverLog(site.namespace)).toMatch(/total\W+4950/);
  expect(sts.calls[0]).toEqual({
    roleArn: ROLE_ARN,
    subject: `system:serviceaccount:${site.namespace}:analytics-spark`,
  });
  expect([...new Set(s3.requests.map(({ sessionToken }) => sessionToken))]).toEqual([sts.sessionToken]);
});

test('a wrong key fails the job, and openflow status says so without repeating it', async () => {
  const [s3, site] = await Promise.all([started(startS3(['lake'])), newSite('refused')]);
  const { namespace } = site;
  const keys = { accessKey: s3.accessKey, secretKey: 'not-the-right-key' };
  await createSecret(namespace, 's3', keys);
  const place = { ...site, s3: s3.endpoint, name: 'write', files: 1 };
  await started(runPodsAsProcesses(namespace, { images: { [BAKED]: imageOf(writeFiles, place, images.spark41) } }));
  await jobEnds(namespace, objectOf(await deploy(SCENARIOS, writeFiles, place), 'Job').metadata.name, 'Failed');

  const { stdout } = await program('status', `${namespace}:write`);
  expect(stdout).toMatch(/Status Code: 403.*\n.*Check the Secret behind accessKey and secretKey/);
  for (const key of Object.values(keys)) expect(stdout).not.toContain(key);
  expect(readdirSync(s3.bucket('lake'))).toEqual([]);
});
