/**
 * @needs control-plane pulumi
 */
import { getJson, kubectl, waitFor } from '../rig';
import { NAMESPACE, type Layout } from './movable';
import { Stack, type Outcome } from './stack';

const RELEASED = { file: require.resolve('./released'), name: 'released' };
const program = (params: Layout = {}) => ({ file: require.resolve('./movable'), name: 'movable', params });
const inNamespace = async (kinds: string, ...more: string[]): Promise<any[]> =>
  (await getJson([kinds, '-n', NAMESPACE, ...more])).items;
const operationsOf = ({ changes }: Outcome) => [...new Set(changes.map((change) => change.split(' ')[0]))];
const jobSteps = ({ steps }: Outcome) =>
  steps.filter(({ op, name }) => op !== 'same' && op !== 'update' && name.startsWith('main/Job:')).map(({ op }) => op);

async function uids(): Promise<Record<string, string>> {
  const objects = [
    await getJson(['namespace', NAMESPACE]),
    ...(await inNamespace('persistentvolumeclaims,secrets,jobs,pods,configmaps,serviceaccounts,roles,rolebindings')),
  ];
  // A claim or a namespace that is being deleted keeps its uid for a while.
  const living = objects.filter(({ metadata }) => !metadata.deletionTimestamp);
  return Object.fromEntries(living.map(({ kind, metadata }) => [`${kind} ${metadata.name}`, metadata.uid]));
}

/** Does what a user and a kubelet would: adds a Secret, and lets every pod succeed. */
async function use(): Promise<Record<string, string>> {
  await kubectl(['create', 'secret', 'generic', 'mine', '-n', NAMESPACE, '--from-literal=key=value']);
  await waitFor('three pods', async () => (await inNamespace('pods')).length === 3);
  const succeeded = ['--subresource=status', '--type=merge', '-p', '{"status":{"phase":"Succeeded"}}'];
  for (const { metadata } of await inNamespace('pods'))
    await kubectl(['patch', 'pod', '-n', NAMESPACE, metadata.name, ...succeeded]);
  await waitFor('the Jobs to complete', async () =>
    (await inNamespace('jobs')).every(({ status }) => status.completionTime),
  );
  const all = await uids();
  expect(Object.keys(all)).toEqual(
    expect.arrayContaining([
      `Namespace ${NAMESPACE}`,
      'PersistentVolumeClaim data',
      'Secret mine',
      expect.stringMatching(/^Job rollup-/),
    ]),
  );
  return all;
}

jest.setTimeout(20 * 60_000);

let stack: Stack;
beforeEach(() => {
  stack = new Stack();
});
afterEach(async () => {
  await stack.succeed('destroy', program());
  expect((await kubectl(['get', 'namespace', NAMESPACE], { allowFailure: true })).stderr).toContain('NotFound');
});

test('a released stack is upgraded, then renamed and moved and put back, and every object stays', async () => {
  await stack.succeed('up', RELEASED);
  const before = await use();
  const chartLabels = async () => {
    const objects = await inNamespace('jobs,pods,configmaps', '-l', 'openflow/chart');
    return objects.map(({ metadata }) => metadata.labels['openflow/chart']);
  };

  const keepsEverything = async (layout: Layout) => {
    const outcome = await stack.succeed('up', program(layout));
    const beyondUpdates = operationsOf(outcome).filter((operation) => operation !== 'update');
    expect([layout, beyondUpdates, await uids()]).toEqual([layout, [], before]);
    expect(before).toHaveProperty([`Job ${outcome.outputs.run}`]);
  };

  await keepsEverything({});
  await keepsEverything({ chart: 'prod' });
  expect(await chartLabels()).toEqual(Array(6).fill('prod'));
  for (const layout of [{}, { cluster: 'Renamed' }, {}, { group: 'Nightly' }]) await keepsEverything(layout);
  // The provider may record a Job as it was before a change of labels, and then sees nothing to undo.
  await stack.succeed('refresh', program());
  await keepsEverything({});
  expect(await chartLabels()).toEqual(Array(6).fill('analytics'));

  const refused = await stack.attempt('up', program({ group: 'Nightly', pinnedArgs: ['more'] }));
  expect(refused).toMatchObject({ changes: [], error: expect.stringContaining('pinned to the run id "march"') });
  expect(await uids()).toEqual(before);

  const deletedFirst = ['delete-replaced', 'replace', 'create-replacement'];
  expect(jobSteps(await stack.succeed('up', program({ group: 'Nightly', args: ['more'] })))).toEqual(deletedFirst);
  const renamedFrom = { [`${NAMESPACE}/totals`]: `${NAMESPACE}/rollup` };
  expect(jobSteps(await stack.succeed('up', program({ jobName: 'totals', renamedFrom })))).toEqual(deletedFirst);
});

test('one update can upgrade a stack, rename its component and, with renamedFrom, rename its chart', async () => {
  await stack.succeed('up', RELEASED);
  const before = await use();

  const layout = { deployment: 'other', chart: 'prod', renamedFrom: { prod: 'analytics' } };
  expect(operationsOf(await stack.succeed('up', program(layout)))).toEqual(['update']);
  expect(await uids()).toEqual(before);
});

test("a namespace from an Output survives a rename and the input's removal", async () => {
  await stack.succeed('preview', program({ fromOutput: true }));
  await stack.succeed('up', program({ fromOutput: true }));
  const before = await use();

  await stack.succeed('up', program({ fromOutput: true, chart: 'prod', cluster: 'Renamed' }));
  expect(await uids()).toEqual(before);
  await stack.succeed('up', program());
  expect(await uids()).toEqual(before);
});
