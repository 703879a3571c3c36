import * as pulumi from '@pulumi/pulumi';
import { ApiObject, App, Chart, Duration, JsonPatch } from 'cdk8s';
import { Construct } from 'constructs';
import { OpenflowCluster, SparkJob, type SparkJobProps } from 'cdk8s-openflow';
import { ChartDeployment } from 'cdk8s-openflow/pulumi';
import { PROGRAMS } from '../stability/programs';
import { IMAGE, JAR } from '../support/sample';
import { manifestOf, namesOf, underMocks, unknownOutput, type Seen } from './mocks';

jest.setTimeout(60_000);
jest.spyOn(console, 'warn').mockImplementation();

const deploy = (args: any, preview = false) =>
  underMocks((options) => new ChartDeployment('d', args, options), preview);
const names = (seen: Seen[]) => seen.map(({ name }) => name).sort();
const objectOf = ({ inputs }: Seen) => `${inputs.kind} ${inputs.metadata.name}`;

/** Pairs each resource with the one in the state that the engine would take it for. */
function matched(state: Seen[], next: Seen[]): [now: Seen, before: Seen | undefined][] {
  const claims = next.flatMap((resource) => namesOf(resource).map((name) => `${resource.type} ${name}`));
  // The engine would refuse the update.
  expect([...new Set(claims)]).toEqual(claims);
  return next.map((resource) => [
    resource,
    namesOf(resource).flatMap((name) => state.filter((old) => old.type === resource.type && old.name === name))[0],
  ]);
}

/** Every object of the state is taken for itself. */
function expectKept(state: Seen[], next: Seen[]): void {
  const kept = matched(state, next).filter(([now, before]) => before && objectOf(before) === objectOf(now));
  expect(kept.map(([now]) => objectOf(now)).sort()).toEqual(state.map(objectOf).sort());
}

/** The state of a stack whose resources are named after their paths. */
const byPath = (seen: Seen[]) =>
  seen.map((resource) => ({ ...resource, name: namesOf(resource).find((name) => !name.includes(':'))! }));

interface Layout {
  chart?: string;
  cluster?: string;
  namespace?: string;
  /** By construct id. */
  jobs?: Record<string, Partial<SparkJobProps>>;
}

function declare(app: App, { chart = 'chart', cluster = 'Team', namespace, jobs = { Job: { name: 'job' } } }: Layout) {
  const scope = new OpenflowCluster(new Chart(app, chart), cluster, { name: 'team', namespace, image: IMAGE });
  for (const [id, props] of Object.entries(jobs)) new SparkJob(scope, id, { main: JAR, ...props });
}
const laidOut = (layout: Layout = {}, more = {}) => deploy({ define: (app: App) => declare(app, layout), ...more });
const own = (scope: Construct, id: string, metadata = {}, kind = 'ConfigMap', apiVersion = 'v1') =>
  new ApiObject(scope, id, { apiVersion, kind, metadata });
const inChart = (fill: (chart: Chart) => unknown, props = {}) =>
  deploy({ define: (app: App) => void fill(new Chart(app, 'chart', props)) });

test.each(Object.keys(PROGRAMS))('moving the chart of "%s" changes its label and nothing else', async (name) => {
  const before = await deploy({ define: PROGRAMS[name] });
  const after = await deploy({ define: (app: App) => PROGRAMS[name]!(new Construct(app, 'prod') as App) });
  const unlabelled = (seen: Seen[]) =>
    seen.map(({ name, inputs }) => {
      const labels = { ...inputs.metadata.labels, 'openflow/chart': undefined };
      return [name, { ...inputs, metadata: { ...inputs.metadata, labels } }];
    });
  expect(after.map(manifestOf)).not.toEqual(before.map(manifestOf));
  expect(unlabelled(after)).toEqual(unlabelled(before));
});

test('two jobs can swap ids', async () => {
  const [a, b] = [{ name: 'a' }, { name: 'b', pinned: true, runId: '1' }];
  const before = await laidOut({ jobs: { A: a, B: b } });
  const swapped = { jobs: { A: b, B: a } };
  expectKept(before, await laidOut(swapped));
  const renamedFrom = { 'chart/Team/A': 'chart/Team/B', 'chart/Team/B': 'chart/Team/A' };
  expectKept(byPath(before), await laidOut(swapped, { renamedFrom }));
});

test('the longest key of renamedFrom applies, and only to whole ids', async () => {
  const before = await laidOut({ jobs: { Old: { name: 'a' }, Newer: { name: 'b' } } });
  const renamedFrom = { prod: 'chart', 'prod/Team/New': 'chart/Team/Old' };
  const jobs = { New: { name: 'a' }, Newer: { name: 'b' } };
  expectKept(byPath(before), await laidOut({ chart: 'prod', jobs }, { renamedFrom }));
});

test('a new run id replaces a pinned Job, and gives its ConfigMap a new resource', async () => {
  const pinned = (runId: string) => laidOut({ jobs: { Job: { pinned: true, runId } } });
  const unmatched = matched(await pinned('a::1'), await pinned('a::2')).filter(([, before]) => !before);
  expect(unmatched.map(([{ name }]) => name)).toEqual(['d/ConfigMap:team/job/*/job@a%3A%3A2']);
});

test('two deployments of one chart claim no name of each other', async () => {
  const define = (app: App) => declare(app, {});
  const other = await underMocks((options) => new ChartDeployment('e', { define }, options));
  expect(matched(await deploy({ define }), other).filter(([, before]) => before)).toEqual([]);
});

describe('a namespace from an input', () => {
  const from = (namespace: unknown, layout: Layout = {}, preview = false) =>
    deploy(
      { inputs: { namespace }, define: (app: App, inputs: any) => declare(app, { ...layout, ...inputs }) },
      preview,
    );

  test('gives the same names as plain text, whatever its key', async () => {
    const plain = await laidOut({ namespace: 'one' });
    const define = (app: App, { ns }: any) => declare(app, { namespace: ns });
    expect(names(plain)).toEqual(expect.arrayContaining(['d/Namespace:one', 'd/Job:one/job/*']));
    expect(names(await from(pulumi.output('one'), { chart: 'prod', cluster: 'Other' }))).toEqual(names(plain));
    expect(names(await deploy({ inputs: { ns: 'one' }, define }))).toEqual(names(plain));
    expectKept(byPath(plain), await from('one'));
  });

  test('draws a warning in a preview that cannot know it, which an unknown argument does not', async () => {
    const warn = jest.spyOn(pulumi.log, 'warn').mockResolvedValue();
    const define = (app: App, { day }: any) => declare(app, { jobs: { Job: { args: [day] } } });
    expect(names(await deploy({ inputs: { day: unknownOutput() }, define }, true))).toEqual(names(await laidOut()));
    expect(warn).not.toHaveBeenCalled();
    await from(unknownOutput(), {}, true);
    expect(warn.mock.calls.map(([text]) => text)).toEqual([expect.stringContaining('this preview cannot know')]);
    warn.mockRestore();
  });

  test('is refused if it is secret, before anything is registered', async () => {
    jest
      .spyOn(pulumi.ComponentResource.prototype as any, 'registerOutputs')
      .mockImplementationOnce((outputs: any) => outputs.names.catch(() => {}));
    await expect(from(pulumi.secret('hunter2'))).rejects.toThrow(/^(?![^]*hunter2)[^]*inputs.namespace reaches/);
  });
});

test('addDependency between jobs draws a warning unless the deployment waits for jobs', async () => {
  const warn = jest.spyOn(pulumi.log, 'warn').mockResolvedValue();
  const define = (app: App) => {
    declare(app, { jobs: { First: {}, Second: {} } });
    const [first, second] = app.node.findAll().filter((each) => each instanceof SparkJob);
    second!.node.addDependency(first!);
  };
  await deploy({ define, waitForJobs: Duration.hours(1) });
  expect(warn).not.toHaveBeenCalled();
  await deploy({ define });
  const skipping = (app: App) => {
    define(app);
    const first = app.node.findAll().find((each) => each instanceof SparkJob)!;
    ApiObject.of(first).metadata.addAnnotation('pulumi.com/skipAwait', 'true');
  };
  await deploy({ define: skipping, waitForJobs: Duration.hours(1) });
  expect(warn.mock.calls.map(([text]) => text)).toEqual(
    Array(2).fill(expect.stringContaining('dependency-not-awaited')),
  );
  warn.mockRestore();
});

describe("the user's own object", () => {
  test('keeps its resource when it is moved and given the name that cdk8s made', async () => {
    const before = await inChart((chart) => own(chart, 'Mine'));
    const { name } = before[0]!.inputs.metadata;
    expect(names(before)).toEqual([`d/ConfigMap:${name}`]);
    expectKept(before, await inChart((chart) => own(new Construct(chart, 'Group'), 'Other', { name })));
  });

  test('goes by its path if it has no name', async () => {
    const seen = await inChart((chart) =>
      own(chart, 'Mine', { generateName: 'mine-' }).addJsonPatch(JsonPatch.remove('/metadata/name')),
    );
    expect(seen.map(namesOf)).toEqual([['d/chart/Mine']]);
  });

  test('keeps its resource when an earlier one is added whose name differs in the hash alone', async () => {
    const one = await inChart((chart) => own(chart, 'Mine'));
    expectKept(one, await inChart((chart) => [own(chart, 'mine'), own(chart, 'Mine')]));
  });

  test('does not contend with the same kind of another group', async () => {
    const seen = await inChart((chart) =>
      ['a', 'b'].map((group) => own(chart, group, { name: 'x' }, 'Topic', `${group}.example/v1`)),
    );
    expect(names(seen)).toEqual(['d/Topic:x', 'd/Topic:x']);
  });

  test("ignores the chart's namespace if it is in none", async () => {
    const issuer = (chart: Chart) => own(chart, 'Mine', { name: 'x' }, 'ClusterIssuer', 'cert-manager.io/v1');
    expectKept(await inChart(issuer, { namespace: 'one' }), await inChart(issuer, { namespace: 'two' }));
  });

  test('keeps its resource when the default namespace is spelt out or left out', async () => {
    const [implied, explicit] = [
      await inChart((chart) => own(chart, 'Mine')),
      await inChart((chart) => own(chart, 'Mine'), { namespace: 'default' }),
    ];
    expectKept(implied, explicit);
    expectKept(explicit, implied);
  });
});
