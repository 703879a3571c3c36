import { Parameter } from 'cdk8s-openflow';
import { launch, ParameterError } from 'cdk8s-openflow/launch';
import { COMPLETE, DAY, FAILED, launcherCluster, nameFor, template } from '../cli/launch-fakes';

jest.setTimeout(60_000);

const day = '2026-01-31';

async function deployed(parameters?: unknown[]) {
  const fake = await launcherCluster([template(parameters)]);
  return { fake, options: { workload: 'rollup', kubeconfig: fake.kubeconfig, parameters: { day } } };
}

test('it creates a run, attaches to it, and replaces it, with no denied call', async () => {
  const { fake, options } = await deployed();
  fake.onChange = (job) => job.metadata.deletionTimestamp && fake.remove(job);
  const name = nameFor(day);
  expect(await launch(options)).toMatchObject({ namespace: 'data', name, parameters: { day }, action: 'created' });
  expect((await launch(options)).action).toBe('attached');
  expect((await launch({ ...options, again: true })).action).toBe('replaced');
  expect([fake.log(), fake.denied]).toEqual([[`POST ${name}`, `DELETE ${name}`, `POST ${name}`], []]);
});

test('it takes a number for an integer, and fills in defaults', async () => {
  const { options } = await deployed([Parameter.integer('shards'), Parameter.text('note', { default: 'none' })]);
  expect((await launch({ ...options, parameters: { shards: 8 } })).parameters).toEqual({ note: 'none', shards: '8' });
});

test.each([
  [COMPLETE, 'Succeeded', []],
  [FAILED, 'Failed', ['retries-used-up']],
])('wait gives the result %#', async (status, state, ids) => {
  const { fake, options } = await deployed();
  const run = await launch({ ...options, log: () => (fake.objects[1].status = status) });
  const result = await run.wait();
  expect([result.state, result.problems.map(({ id }) => id), fake.denied]).toEqual([state, ids, []]);
});

test('an answer that is lost does not make a second run', async () => {
  const { fake, options } = await deployed();
  fake.intercept = (_, response, method) => {
    if (method === 'POST') response.end = (() => response.destroy()) as any;
  };
  expect((await launch(options)).name).toBe(nameFor(day));
  expect(fake.changes).toHaveLength(1);
});

test("a signal ends the wait with the signal's reason", async () => {
  const { options } = await deployed();
  const [stop, reason] = [new AbortController(), new Error('shutting down')];
  const run = await launch({ ...options, signal: stop.signal, log: () => stop.abort(reason) });
  await expect(run.wait()).rejects.toBe(reason);
});

test.each([
  [{}, 'day', 'is missing. Give parameters.day, with a date'],
  [{ day, mode: 'x' }, 'mode', 'is unknown'],
  [{ day: 20260131 }, 'day', 'cannot be "20260131"'],
  [{ day: new Date() }, 'day', 'neither a string nor a number'],
  [{ day: undefined }, 'day', 'neither a string nor a number'],
])('the parameters %j are refused by name', async (parameters: any, parameter, words) => {
  const { fake, options } = await deployed([DAY]);
  const error = await launch({ ...options, parameters }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ParameterError);
  expect(error).toMatchObject({ parameter, message: expect.stringContaining(words) });
  expect(fake.changes).toEqual([]);
});

test.each([
  [{ workload: undefined }, 'workload is missing'],
  [{ namespaces: 'data' }, 'there is no option namespaces. Did you mean namespace?'],
  [{ again: 'false' }, 'again is empty or has the wrong type'],
  [{ namespace: '' }, 'namespace is empty'],
  [{ parameters: new Map() }, 'parameters is empty or has the wrong type'],
  [{ namespace: 'other' }, 'the namespace other has no SparkJobTemplate'],
])('the options %j are refused', async (more: any, words) => {
  const { fake, options } = await deployed();
  await expect(launch({ ...options, ...more })).rejects.toThrow(words);
  expect(fake.changes).toEqual([]);
});

test('a user who may not create Jobs is pointed to JobLauncher', async () => {
  const { fake, options } = await deployed();
  fake.intercept = (_, response, method) => method === 'POST' && response.writeHead(403).end('{}');
  await expect(launch(options)).rejects.toThrow(/HTTP 403.*JobLauncher/);
});
