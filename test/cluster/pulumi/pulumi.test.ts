/**
 * @needs node spark-4.1 pulumi
 */
import { copyFileSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { getJson, images, kubectl } from '../rig';
import { newSite, ROOT } from '../support/deploy';
import { jobEnds, logsOf, pods, runningPods, until } from '../support/observe';
import { readTotals, writeOrders } from '../support/orders';
import { AWKWARD, PASSWORD, type ScriptParams } from './programs';
import { Stack } from './stack';

const file = require.resolve('./programs');
const ofRun = (kind: string, namespace: string) => `main/${kind}:${namespace}/job/*`;
const newNamespace = (name: string) => `${name}-${Date.now().toString(36)}`;
const scriptJob = (params: ScriptParams) => ({ file, name: 'scriptJob', params });
const uidsOf = async (namespace: string) =>
  (await getJson(['jobs,pods', '-n', namespace])).items.map((item: any) => item.metadata.uid);

test('up runs the CSV job; nothing changes until the job does; destroy leaves nothing', async () => {
  const site = await newSite('pulumi', { 'pod-security.kubernetes.io/enforce': 'restricted' });
  const { namespace, data } = site;
  const expected = writeOrders(data);
  const program = (target: string) => ({ file, name: 'rollup', params: { ...site, target } });
  const stack = new Stack();

  const { outputs } = await stack.succeed('up', program('/data/first'));
  expect(outputs).toEqual({
    run: expect.stringMatching(/^job-[0-9a-f]{10}$/),
    namespace,
    ui: `job-ui.${namespace}.svc:4040`,
  });
  expect((await getJson(['job', '-n', namespace, outputs.run])).status.succeeded).toBeUndefined();
  await jobEnds(namespace, outputs.run);
  expect(await readTotals(join(data, 'first'))).toEqual(expected);

  const before = await uidsOf(namespace);
  expect((await stack.succeed('up', program('/data/first'))).changes).toEqual([]);
  await stack.succeed('refresh', program('/data/first'));
  expect((await stack.succeed('up', program('/data/first'))).changes).toEqual([]);
  expect(await uidsOf(namespace)).toEqual(before);

  const changed = await stack.succeed('up', program('/data/second'));
  expect(new Set(changed.changes.map((change) => change.split(' ')[1]))).toEqual(
    new Set([ofRun('Job', namespace), ofRun('ConfigMap', namespace)]),
  );
  await jobEnds(namespace, changed.outputs.run);
  expect(await readTotals(join(data, 'second'))).toEqual(expected);
  expect(await pods(namespace, 'openflow/role=leader')).toHaveLength(1);

  await stack.succeed('destroy', program('/data/second'));
  const left = await getJson(['all,configmaps,serviceaccounts,roles,rolebindings,quota', '-n', namespace]);
  expect(left.items.map((item: any) => item.metadata.name).sort()).toEqual(['default', 'kube-root-ca.crt']);
});

test('an unknown Output passes the preview, and arrives unchanged and checked; a secret one stays secret', async () => {
  const namespace = newNamespace('inputs');
  const program = (more = {}) => ({ file, name: 'withInputs', params: { namespace, heap: '512m', ...more } });
  const stack = new Stack();

  const preview = await stack.succeed('preview', program());
  expect(preview.changes).toEqual(
    expect.arrayContaining([`create ${ofRun('Job', namespace)}`, `create main/Secret:${namespace}/db`]),
  );
  expect(JSON.stringify(preview.steps)).not.toMatch(/(unknown|secret)-(text|heap|password)/);

  await stack.succeed('up', program());
  const [driver] = await pods(namespace);
  expect(driver.status.phase).toBe('Succeeded');
  const seen = JSON.parse(/^SEEN (.*)$/m.exec(await logsOf(driver))![1]!);
  expect(seen).toEqual([AWKWARD, AWKWARD, AWKWARD, [...PASSWORD].reverse().join('')]);

  const state = await stack.exportedState();
  const { stdout: objects } = await kubectl(['get', 'configmaps,jobs,pods', '-n', namespace, '-o', 'json']);
  expect(state).toContain('"ciphertext"');
  for (const text of [state, objects]) {
    for (const form of [PASSWORD, Buffer.from(PASSWORD).toString('base64')]) expect(text).not.toContain(form);
  }

  // A refused program must not be taken for one that declares nothing.
  const before = await uidsOf(namespace);
  const tooSmall = await stack.attempt('up', program({ heap: '100m' }));
  expect(tooSmall).toMatchObject({
    changes: [],
    error: expect.stringMatching(/analytics\/Analytics\/Job.*heap-too-small/),
  });
  const leaking = await stack.attempt('up', program({ leak: true }));
  expect(leaking).toMatchObject({ changes: [], error: expect.stringContaining('The secret inputs.password reaches') });
  expect(leaking.error).not.toContain(PASSWORD);
  expect(await uidsOf(namespace)).toEqual(before);
});

test('with waiting on, a job that fails or takes too long fails the update by name; the next run never overlaps it', async () => {
  const namespace = newNamespace('waiting');
  const stack = new Stack();
  const runName = async () =>
    (await getJson(['jobs', '-n', namespace])).items.map((job: any) => job.metadata.name).join();

  const failed = await stack.attempt('up', scriptJob({ namespace, code: 'raise SystemExit(3)', waitSeconds: 120 }));
  expect(failed.error).toMatch(new RegExp(`${await runName()}[^]*(BackoffLimitExceeded|backoff limit)`));

  const slow = await stack.attempt(
    'up',
    scriptJob({ namespace, code: 'import time\ntime.sleep(3600)', waitSeconds: 5 }),
  );
  expect(slow.error).toMatch(new RegExp(`timed out[^]*${await runName()}|${await runName()}[^]*timed out`));

  await stack.succeed('up', scriptJob({ namespace, code: 'import time\ntime.sleep(3601)' }));
  const [working] = await until(namespace, 'a driver', async () => {
    const running = await runningPods(namespace, 'openflow/role=leader');
    return running.length > 0 && running;
  });
  // Keeps the old pod for a while after it is told to go, as a slow shutdown would.
  const hold = (finalizers: string[]) =>
    kubectl([
      'patch',
      'pod',
      '-n',
      namespace,
      working.metadata.name,
      '--type=merge',
      '-p',
      JSON.stringify({ metadata: { finalizers } }),
    ]);
  await hold([...working.metadata.finalizers, 'openflow.test/hold']);
  const update = stack.succeed('up', scriptJob({ namespace, code: 'print(1)' }));
  await until(namespace, 'the old driver to stop', async () => (await pods(namespace))[0].status.phase !== 'Running');
  await new Promise((resolve) => setTimeout(resolve, 3000));
  expect((await pods(namespace)).map((pod) => pod.metadata.uid)).toEqual([working.metadata.uid]);
  await hold([]);
  const { outputs } = await update;
  expect(await runName()).toBe(outputs.run);
});

test('a change to a pinned job fails the update and reruns nothing, until the run id changes', async () => {
  const pinned = {
    namespace: newNamespace('pinned'),
    code: 'print("first")',
    pinned: true,
    runId: 'backfill-1',
    waitSeconds: 120,
  };
  const stack = new Stack();
  await stack.succeed('up', scriptJob(pinned));
  const before = await uidsOf(pinned.namespace);

  for (const change of [{ code: 'print("second")' }, { args: ['more'] }]) {
    const refused = await stack.attempt('up', scriptJob({ ...pinned, ...change }));
    expect(refused).toMatchObject({ changes: [], error: expect.stringContaining('pinned to the run id "backfill-1"') });
  }
  expect(await uidsOf(pinned.namespace)).toEqual(before);

  await stack.succeed(
    'up',
    scriptJob({ ...pinned, code: 'import sys\nprint("second", sys.argv[1])', args: ['more'], runId: 'backfill-2' }),
  );
  const drivers = await pods(pinned.namespace);
  expect(drivers).toHaveLength(1);
  expect(await logsOf(drivers[0])).toContain('second more');
});

test("the program that Pulumi.yaml names deploys with that file's configuration", async () => {
  const project = parse(readFileSync(join(ROOT, 'Pulumi.yaml'), 'utf8'));
  const stack = new Stack(project.name);
  copyFileSync(join(ROOT, 'Pulumi.yaml'), join(stack.workDir, 'Pulumi.yaml'));
  symlinkSync(join(ROOT, 'examples'), join(stack.workDir, 'examples'));
  const program = { file: join(ROOT, project.main) };

  const { steps } = await stack.succeed('preview', program);
  const job = steps.find(({ name }) => name === `analytics/Job:${project.config.namespace.default}/rollup/*`)!.inputs;
  expect(job.spec.template.spec.containers[0].image).toBe(project.config.image.default);

  // The node can pull nothing, so the image is the one setting that the stack overrides.
  const { outputs } = await stack.succeed('up', { ...program, config: { image: images.spark41 } });
  expect(outputs.namespace).toBe(project.config.namespace.default);
  await jobEnds(outputs.namespace, outputs.run);
  expect(await logsOf((await pods(outputs.namespace, 'openflow/role=leader'))[0])).toMatch(/\|region-0\|200000\|/);

  await stack.succeed('destroy', program);
  expect((await kubectl(['get', 'namespace', outputs.namespace], { allowFailure: true })).stderr).toContain('NotFound');
});
