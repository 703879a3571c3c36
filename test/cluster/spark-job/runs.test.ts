/**
 * @needs node spark-4.1
 */
import { getJson, kubectl } from '../rig';
import { cdk8sSynth, deploy, documentedApply, newSite, objectOf } from '../support/deploy';
import { jobEnds, logsOf, pods, runningPods, until } from '../support/observe';
import { script, type Variant } from './scenarios';

const SCENARIOS = require.resolve('./scenarios');
const QUICK = 'print("done")\n';
const ENDLESS = 'import time\nfrom pyspark import SparkContext\nSparkContext()\ntime.sleep(3600)\n';

async function uids(namespace: string, kinds: string): Promise<string[]> {
  const { items } = await getJson([kinds, '-n', namespace]);
  return items.map(({ kind, metadata }: any) => `${kind} ${metadata.name} ${metadata.uid}`).sort();
}

async function runToEnd(variant: Variant) {
  const chart = await deploy(SCENARIOS, script, variant);
  await jobEnds(variant.namespace, objectOf(chart, 'Job').metadata.name);
  return chart;
}

test('the same output, a changed quota or a changed retry count reruns nothing', async () => {
  const { namespace } = await newSite('unchanged');
  await runToEnd({ namespace, code: QUICK });
  const before = await uids(namespace, 'jobs,pods');

  await deploy(SCENARIOS, script, { namespace, code: QUICK });
  await deploy(SCENARIOS, script, { namespace, code: QUICK, quotaCpu: 9, retries: 5 });

  expect((await getJson(['quota', '-n', namespace, 'analytics'])).spec.hard['requests.cpu']).toBe('9');
  expect((await getJson(['jobs', '-n', namespace])).items[0].spec.backoffLimit).toBe(5);
  expect(await uids(namespace, 'jobs,pods')).toEqual(before);
});

test('a changed script, a patch alone and a new run id each start a run, and end the one that is working', async () => {
  const { namespace } = await newSite('changed');
  const changed = { code: `${ENDLESS}# changed\n` };
  const variants = [
    { code: ENDLESS },
    changed,
    { ...changed, patched: true },
    { ...changed, patched: true, runId: 'again' },
  ];
  const runs = new Set<string>();

  for (const [index, variant] of variants.entries()) {
    const { name, labels } = objectOf(await deploy(SCENARIOS, script, { namespace, ...variant }), 'Job').metadata;
    const run = labels['openflow/run'];
    runs.add(run);
    // The first run gets as far as its executors, to show that they go with it.
    const working = `openflow/run=${run},openflow/role=${index === 0 ? 'worker' : 'leader'}`;
    await until(namespace, `run ${index} to work`, async () => (await runningPods(namespace, working)).length > 0);
    await until(
      namespace,
      'the earlier pods to go',
      async () => (await pods(namespace, `openflow/run!=${run}`)).length === 0,
    );
    const { items } = await getJson(['jobs,configmaps', '-n', namespace, '-l', 'openflow/run']);
    expect(items.map((item: any) => item.metadata.name)).toEqual([name, name]);
  }

  expect(runs.size).toBe(variants.length);
  await kubectl(['delete', 'jobs', '--all', '-n', namespace]);
});

test('a change never reruns a pinned job, and a new run id does', async () => {
  const { namespace } = await newSite('pinned');
  const pinned = { namespace, code: QUICK, pinned: true, runId: 'backfill-1' };
  await runToEnd(pinned);
  const before = await uids(namespace, 'jobs,pods');

  for (const change of [{ code: 'print("changed")\n' }, { args: ['more'] }, { patched: true }]) {
    const refused = await documentedApply(await cdk8sSynth(SCENARIOS, script, { ...pinned, ...change }), true);
    expect(refused.status).not.toBe(0);
    expect(refused.stderr).toContain('field is immutable');
    expect(await uids(namespace, 'jobs,pods')).toEqual(before);
  }

  await runToEnd({ ...pinned, code: 'print("changed")\n', runId: 'backfill-2' });
  const drivers = await pods(namespace);
  expect(drivers).toHaveLength(1);
  expect(await logsOf(drivers[0])).toContain('changed');
});

test('after two runs in a namespace that the chart does not own, deleting the chart leaves nothing', async () => {
  const { namespace } = await newSite('borrowed', { 'pod-security.kubernetes.io/enforce': 'restricted' });
  const listable = await kubectl(['api-resources', '--namespaced', '--verbs=list', '-o', 'name']);
  const kinds = listable.stdout
    .split('\n')
    .filter((kind) => kind && !kind.startsWith('events'))
    .join(',');
  const before = await uids(namespace, kinds);
  const code = 'from pyspark import SparkContext\nassert SparkContext().parallelize(range(5)).sum() == 10\n';

  await runToEnd({ namespace, code, runId: 'first' });
  const chart = await runToEnd({ namespace, code, runId: 'second' });
  expect((await uids(namespace, kinds)).length).toBeGreaterThan(before.length);
  await kubectl(['delete', '-f', chart.file]);

  await until(namespace, 'the pods to go', async () => (await pods(namespace)).length === 0);
  expect(await uids(namespace, kinds)).toEqual(before);
});
