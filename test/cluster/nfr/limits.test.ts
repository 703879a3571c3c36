/**
 * @needs node spark-4.1
 */
import { deploy, newSite, objectOf, type Synthesized } from '../support/deploy';
import { jobEnds, logsOf, pods } from '../support/observe';
import { manyFiles } from './scenarios';

let namespace: string;
let chart: Synthesized;

beforeAll(async () => {
  const site = await newSite('files');
  namespace = site.namespace;
  chart = await deploy(require.resolve('./scenarios'), manyFiles, site);
});

async function ended(workload: string, as: 'Complete' | 'Failed') {
  await jobEnds(namespace, objectOf(chart, 'Job', workload).metadata.name, as);
  const [pod] = await pods(namespace, `openflow/workload=${workload}`);
  return { log: await logsOf(pod), end: pod.status.containerStatuses[0].state.terminated };
}

test('a job that holds more files than a low RuntimeClass allows is warned, and then fails', async () => {
  const { log, end } = await ended('unaware', 'Failed');
  expect(log).toContain('openflow: WARNING: open-files is 2048 and needs 65536');
  expect(log).toContain('Too many open files');
  expect(end.exitCode).toBe(1);
});

test('with the target set, it fails before Spark starts, and gives the remedy', async () => {
  const { log, end } = await ended('strict', 'Failed');
  expect(log.trim().split('\n')).toEqual(['openflow-limit open-files reached=2048 target=8192', end.message.trim()]);
  expect(end.message).toMatch(/open-files is 2048 and needs 8192.*UlimitRuntimeClass/);
  expect(end.exitCode).toBe(78);
});

test('under the RuntimeClass that the library describes, it passes', async () => {
  const { log } = await ended('raised', 'Complete');
  expect(log).toContain('openflow-limit open-files reached=16384 target=8192');
  expect(log).toContain('HELD 3000');
});
