/** @needs control-plane flink-2 data */
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildNumbers, committed, podsOf, upTo } from '../engines/flink-support';
import { images } from '../rig';
import { FLINK_VERSIONS } from '../rig/versions';
import { deploy, newSite } from '../support/deploy';
import { until } from '../support/observe';
import { runPodsAsProcesses } from '../support/processes';
import { checkpointing } from './scenarios';
import { jarOf, startS3 } from './servers';
import { createSecret, started, stopAll } from './support';

afterAll(stopAll);

test('a Flink job checkpoints to the store, and resumes from there after its JobManager is killed', async () => {
  const [s3, site] = await Promise.all([started(startS3(['lake'])), newSite('flink')]);
  const { namespace, data } = site;
  const directory = join(data, 'numbers');
  await buildNumbers('2', data);
  await createSecret(namespace, 's3', { accessKey: s3.accessKey, secretKey: s3.secretKey });
  // The official image has the plugin in that folder.
  const add = { opt: [jarOf(`org.apache.flink:flink-s3-fs-hadoop:${FLINK_VERSIONS['2']}`)] };
  const processes = await started(runPodsAsProcesses(namespace, { images: { [images.flink2]: { add } } }));
  await deploy(require.resolve('./scenarios'), checkpointing, { ...site, s3: s3.endpoint });

  await until(namespace, 'two checkpoints', () => committed(directory).files.length >= 2, 150_000);
  const [jobManager] = await podsOf(namespace, 'numbers', 'jobmanager');
  processes.kill(jobManager);
  await until(namespace, 'the job to resume', () =>
    /Restoring job \w+ from Checkpoint .* s3:\/\/lake\/checkpoints\//.test(processes.logOf(jobManager)),
  );
  expect(committed(directory).numbers.length).toBeLessThan(30000);
  writeFileSync(join(directory, 'hurry'), '');
  await until(namespace, 'the job to finish', () => /from state RUNNING to FINISHED/.test(processes.logOf(jobManager)));

  expect(committed(directory).numbers).toEqual(upTo(30000));
  expect(readdirSync(s3.bucket('lake'))).toContain('ha');
  expect(processes.logOf(jobManager) + processes.commandLines().join()).not.toContain(s3.secretKey);
});
