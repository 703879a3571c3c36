import { join } from 'node:path';
import * as k8s from '@pulumi/kubernetes';
import * as pulumi from '@pulumi/pulumi';
import { ApiObject, App, Chart, Duration, Size } from 'cdk8s';
import * as kplus from 'cdk8s-plus-28';
import { DriverPod, Main, SparkJob, Value, YuniKornAcl, YuniKornConfig, type SparkJobProps } from 'cdk8s-openflow';
import { ChartDeployment } from 'cdk8s-openflow/pulumi';
import { examples, ROOT, synthExample } from '../support/examples';
import { expectFinding, IMAGE, JAR, newChart, newCluster, newJob, synth } from '../support/sample';
import { manifestOf, underMocks, unknownOutput, valueOf, type Seen } from './mocks';

jest.setTimeout(60_000);
// A failed deployment also rejects the stack's outputs, which nothing awaits under mocks.
jest
  .spyOn(pulumi.ComponentResource.prototype as any, 'registerOutputs')
  .mockImplementation((outputs: any) => outputs?.names.catch(() => {}));

const deploy = (args: any, preview = false) =>
  underMocks((options) => new ChartDeployment('d', args, options), preview);
const jobIn = (app: App, props: Partial<SparkJobProps> = {}) => newJob(props, newCluster({}, new Chart(app, 'chart')));
const ofKind = (seen: Seen[], kind: string) => seen.find(({ inputs }) => inputs.kind === kind)!;
const sorted = (objects: any[]) =>
  objects.toSorted((a, b) =>
    `${a.kind}/${a.metadata.namespace}/${a.metadata.name}`.localeCompare(
      `${b.kind}/${b.metadata.namespace}/${b.metadata.name}`,
    ),
  );
const dependenciesOf = (seen: Seen) =>
  seen.options.dependsOn.filter(pulumi.Resource.isInstance).map((each: any) => each.__name);

test.each(examples)('for %s, the mocks see the objects that the YAML holds', async (example) => {
  const synthesize = jest.spyOn(App.prototype, 'synth').mockImplementation(() => {});
  jest.requireActual(join(ROOT, 'examples', example));
  const [app] = synthesize.mock.contexts as App[];
  synthesize.mockRestore();

  const seen: Seen[] = [];
  for (const chart of app!.node.children) seen.push(...(await deploy({ chart })));

  expect(sorted(seen.map(manifestOf))).toEqual(sorted(synthExample(example)));
});

test('types and names are the same for a changed job, so its URNs are too', async () => {
  const identities = async (args: string[]) =>
    (await deploy({ define: (app: App) => jobIn(app, { args }) })).map(({ type, name }) => `${type} ${name}`).sort();
  expect(await identities(['a'])).toEqual([
    'kubernetes:batch/v1:Job d/Job:team/job/*',
    'kubernetes:core/v1:ConfigMap d/ConfigMap:team/job/*',
    'kubernetes:core/v1:Namespace d/Namespace:team',
    'kubernetes:core/v1:ServiceAccount d/ServiceAccount:team/team-spark',
    'kubernetes:core/v1:ServiceAccount d/ServiceAccount:team/team-spark-worker',
    'kubernetes:rbac.authorization.k8s.io/v1:Role d/Role:team/team-spark',
    'kubernetes:rbac.authorization.k8s.io/v1:RoleBinding d/RoleBinding:team/team-spark',
  ]);
  expect(await identities(['b'])).toEqual(await identities(['a']));
});

test('a Job waits for its files, its rights, what it names and what the user says', async () => {
  const job = newJob({ env: { A: Value.fromSecret('keys', 'a') } });
  new kplus.Secret(job.cluster!, 'Keys', { metadata: { name: 'keys', namespace: 'team' } });
  const topic = new ApiObject(job.cluster!, 'Topic', {
    apiVersion: 'kafka.example/v1',
    kind: 'Topic',
    metadata: { namespace: 'team' },
    spec: {},
  });
  job.node.addDependency(topic);

  const seen = await deploy({ chart: Chart.of(job) });

  expect(dependenciesOf(ofKind(seen, 'Job'))).toEqual(
    expect.arrayContaining([
      'd/ConfigMap:team/job/*',
      'd/RoleBinding:team/team-spark',
      'd/ServiceAccount:team/team-spark-worker',
      'd/Secret:team/keys',
      `d/Topic:team/${topic.name}`,
    ]),
  );
  expect(dependenciesOf(ofKind(seen, 'Topic'))).toEqual(['d/Namespace:team']);
  expect(ofKind(seen, 'Topic').type).toBe('kubernetes:kafka.example/v1:Topic');
});

test("a user's own pod waits for its account's bindings and its projected Secrets", async () => {
  const chart = newChart();
  const add = (kind: string, apiVersion: string, fields: object) =>
    new ApiObject(chart, kind, { apiVersion, kind, metadata: { name: 'x' }, ...fields });
  add('Pod', 'v1', {
    spec: { serviceAccountName: 'x', volumes: [{ projected: { sources: [{ secret: { name: 'x' } }] } }] },
  });
  add('RoleBinding', 'rbac.authorization.k8s.io/v1', {
    roleRef: { kind: 'Role', name: 'y' },
    subjects: [{ kind: 'ServiceAccount', name: 'x' }],
  });
  add('Secret', 'v1', {});
  expect(dependenciesOf(ofKind(await deploy({ chart }), 'Pod')).sort()).toEqual(['d/RoleBinding:x', 'd/Secret:x']);
});

test('a chart waits for one inside it, except for the namespace that both are in', async () => {
  const chart = newChart({ namespace: 'team' });
  new kplus.k8s.KubeNamespace(chart, 'Namespace', { metadata: { name: 'team' } });
  new kplus.k8s.KubeSecret(chart, 'Outer');
  new kplus.k8s.KubeConfigMap(new Chart(chart, 'inner', { namespace: 'team' }), 'Inner');
  (chart.node.root as App).synthYaml();
  const seen = await deploy({ chart });
  expect(['Namespace', 'ConfigMap', 'Secret'].map((kind) => dependenciesOf(ofKind(seen, kind)))).toEqual([
    [],
    ['d/Namespace:team'],
    ['d/Namespace:team', expect.stringMatching(/^d\/ConfigMap:team\/chart-inner-c8/)],
  ]);
});

test("a pinned run's digest covers its own Job and no other", async () => {
  const digest = async (args: string[], withFollower: boolean) => {
    const cluster = newCluster();
    const follower = withFollower ? new SparkJob(cluster, 'Follower', { main: JAR }) : undefined;
    const pinned = newJob({ pinned: true, runId: '1', args }, cluster);
    follower?.node.addDependency(pinned);
    const seen = await deploy({ chart: Chart.of(cluster) });
    return seen.find(({ name }) => name.endsWith('/job@1'))!.inputs.metadata.annotations['openflow/pinned-content'];
  };
  expect(await digest([], true)).toBe(await digest([], false));
  expect(await digest(['changed'], true)).not.toBe(await digest([], true));
});

test("children get the caller's provider and options", async () => {
  let provider: k8s.Provider;
  let deployment: any;
  const seen = await underMocks((options) => {
    provider = new k8s.Provider('mine', { kubeconfig: '{}' });
    return (deployment = new ChartDeployment(
      'd',
      { chart: Chart.of(newJob()) },
      { ...options, provider, retainOnDelete: true },
    ));
  });
  expect(seen.map(({ options }) => options.retainOnDelete)).toEqual(Array(7).fill(true));
  for (const { resource } of (await deployment.deployed).values()) expect(resource.__prov).toBe(provider!);
});

test('a Job is not waited for unless asked, and its old run is deleted first', async () => {
  const job = async (more: object, props = {}) =>
    ofKind(await deploy({ chart: Chart.of(newJob(props)), ...more }), 'Job');
  const waitForJobs = Duration.minutes(20);
  const atOnce = { 'pulumi.com/waitFor': 'jsonpath={.metadata.uid}' };
  expect(await job({})).toMatchObject({
    inputs: { metadata: { annotations: atOnce } },
    options: { deleteBeforeReplace: true },
  });
  expect((await job({ waitForJobs })).inputs.metadata.annotations).toEqual({ 'pulumi.com/timeoutSeconds': '1200' });
  expect((await job({ waitForJobs }, { suspend: true })).inputs.metadata.annotations).toEqual(atOnce);
});

test('names, namespaces and endpoints come back as Outputs', async () => {
  const pod = new DriverPod(newCluster(), 'Adhoc', { main: JAR, ui: { service: true } });
  let deployment!: ChartDeployment;
  await underMocks((options) => (deployment = new ChartDeployment('d', { chart: Chart.of(pod) }, options)));
  expect(await valueOf(deployment.nameOf('chart/Team/Adhoc'))).toBe(pod.objectName);
  expect(await valueOf(deployment.namespaceOf('chart/Team'))).toBe('team');
  expect(await valueOf(deployment.endpointOf('chart/Team/Adhoc', 'spark-ui'))).toBe('adhoc-ui.team.svc:4040');
});

describe('inputs', () => {
  let counter = 0;
  const AWKWARD = 'a "b" $(X)\nc';

  test('a resolved value gives what the same plain text gives', async () => {
    const props = (text: string) => ({ args: [text], env: { A: text }, conf: { 'spark.a': text } });
    const seen = await deploy({
      inputs: { text: pulumi.output(AWKWARD) },
      define: (app: App, { text }: any) => jobIn(app, props(text)),
    });
    expect(sorted(seen.map(manifestOf))).toEqual(sorted(synth(newJob(props(AWKWARD)))));
  });

  test('a resolved value is checked', async () => {
    const define = (app: App, { heap }: any) => jobIn(app, { conf: { 'spark.driver.memory': heap } });
    await expect(deploy({ inputs: { heap: pulumi.output('100m') }, define })).rejects.toThrow(
      /\[chart\/Team\/Job\].*heap-too-small/,
    );
  });

  test('in a preview, only what an unknown input decides is unknown', async () => {
    const define = (app: App, { bucket, day }: any) => jobIn(app, { args: [day, `s3a://${bucket}/in`] });
    const seen = await deploy({ inputs: { bucket: unknownOutput(), day: 'monday' }, define }, true);
    const { metadata, spec } = ofKind(seen, 'Job').inputs;
    expect(metadata).toMatchObject({ namespace: 'team' });
    expect(typeof metadata.name).not.toBe('string');
    expect(spec.template.spec.containers[0].args.at(-2)).toBe('monday');
    expect(ofKind(seen, 'Namespace').inputs.metadata.name).toBe('team');
    expect(JSON.stringify(seen.map(({ inputs }) => inputs))).not.toContain('unknown-bucket');
  });

  test('a prop that refuses the stand-in fails no preview, and shows nothing false', async () => {
    const define = (app: App, { uri }: any) => jobIn(app, { main: Main.python(uri) });
    const { spec, metadata } = ofKind(await deploy({ inputs: { uri: unknownOutput() }, define }, true), 'Job').inputs;
    expect([spec?.template, typeof metadata.name === 'string']).toEqual([undefined, false]);
  });

  test('a secret goes into a Secret, and changing it reruns nothing', async () => {
    const define = (app: App, { password }: any) => {
      const job = jobIn(app, { env: { PASSWORD: Value.fromSecret('db', 'password') } });
      new kplus.Secret(job, 'Db', { metadata: { name: 'db' }, stringData: { password } });
    };
    const [one, two] = [
      await deploy({ inputs: { password: pulumi.secret('hunter2') }, define }),
      await deploy({ inputs: { password: pulumi.secret('hunter3') }, define }),
    ];
    expect(manifestOf(ofKind(one, 'Secret')).stringData).toEqual({ password: 'hunter2' });
    expect(one.filter(({ inputs }) => JSON.stringify(inputs).includes('hunter2'))).toEqual([ofKind(one, 'Secret')]);
    expect(ofKind(two, 'Job').inputs).toEqual(ofKind(one, 'Job').inputs);
  });

  test.each<(text: string) => Partial<SparkJobProps>>([
    (text) => ({ args: [text] }),
    (text) => ({ conf: { 'spark.a': Buffer.from(text).toString('base64') } }),
    (text) => ({ args: [text.slice(0, 4)] }),
    (text) => ({ args: [text.split('ter')[1] ?? 'none'] }),
    (text) => ({ executors: { env: { A: `x${text}` } } }),
  ])('a secret is refused anywhere else, and not repeated (%#)', async (props) => {
    const failure = deploy({
      inputs: { pin: pulumi.secret('hunter2') },
      define: (app: App, { pin }: any) => jobIn(app, props(pin)),
    });
    await expect(failure).rejects.toThrow(/secret inputs.pin reaches .*Value.fromSecret/);
    await expect(failure).rejects.not.toThrow('hunter2');
  });

  test('an error that could quote a secret is withheld', async () => {
    const define = (app: App, { pin }: any) => {
      if (pin.length < 8) throw new Error(`${pin} is too short`);
      jobIn(app);
    };
    await expect(deploy({ inputs: { pin: pulumi.secret('hunter2') }, define })).rejects.toThrow(
      /^(?![^]*hunter2)[^]*withheld/,
    );
  });

  test.each([
    [{}, 'one of chart and define'],
    [{ chart: newChart(), inputs: {} }, 'cannot use inputs'],
    [{ chart: newChart(), waitForJob: Duration.hours(1) }, 'Did you mean waitForJobs?'],
    [{ define: () => {}, inputs: { count: 3 } }, 'inputs.count is of the type number'],
    [{ define: () => newChart() }, 'declared nothing'],
    [
      { inputs: { pin: pulumi.secret('x') }, define: (app: App) => jobIn(app, { runId: String(counter++) }) },
      'different results',
    ],
    [
      { define: (app: App) => new ApiObject(new Chart(app, 'c'), 'L', { apiVersion: 'v1', kind: 'List', items: [] }) },
      '[c/L]',
    ],
    [{ define: async () => {} }, 'asynchronous'],
    [{ define: jobIn, renamedFrom: { 'chart/Taem': 'old' } }, 'Did you mean chart/Team?'],
    [{ define: jobIn, renamedFrom: { analytics: 'chart' } }, 'the new one as the key'],
    [{ define: jobIn, renamedFrom: { chart: true } }, 'renamedFrom'],
  ])('wrong arguments are refused (%#)', (args, phrase) => expect(deploy(args)).rejects.toThrow(phrase));
});

describe('an Output that is used directly', () => {
  const output: any = pulumi.output('value');

  test.each<Partial<SparkJobProps>>([
    { image: output },
    { args: [output] },
    { env: { A: output } },
    { conf: { 'spark.a': output } },
    { main: Main.python(output) },
    { executors: { memory: output } },
    { overlay: { spec: { hostname: output } } },
    { env: { A: Value.fromSecret(output, 'k') } },
  ])('as a prop shows the right way (%#)', (props) =>
    expectFinding(newJob(props), 'invalid-prop', 'Pulumi Output', 'ChartDeployment'),
  );

  test("inside a string never puts Pulumi's warning into a manifest", async () => {
    expect(() =>
      synth(newJob({ conf: { 'spark.a': `s3a://${output}` }, executors: { memory: Size.gibibytes(2) } })),
    ).toThrow('unresolved-output');
    const chart = newChart();
    new kplus.ConfigMap(chart, 'Mine', { data: { url: `s3a://${output}` } });
    await expect(deploy({ chart })).rejects.toThrow(/\[chart\/Mine\/Resource\].*ChartDeployment.*unresolved-output/);
  });

  test("in the user's own object shows it too", async () => {
    const chart = newChart();
    new ApiObject(chart, 'Mine', { apiVersion: 'v1', kind: 'ConfigMap', data: { image: IMAGE, url: output } });
    await expect(deploy({ chart })).rejects.toThrow(/\[chart\/Mine\][^]*`inputs` of a ChartDeployment/);
  });
});

test("YuniKorn's ConfigMap draws a warning until the provider may change it in place", async () => {
  const warn = jest.spyOn(pulumi.log, 'warn').mockResolvedValue();
  const warnings = async (config: Record<string, string>) => {
    warn.mockClear();
    pulumi.runtime.setAllConfig(config);
    await deploy({
      define: (app: App) =>
        void new YuniKornConfig(new Chart(app, 'chart'), 'Queues', { submitAcl: YuniKornAcl.everyone() }),
    });
    return warn.mock.calls.map(([message]) => message).filter((message) => message.includes('enableConfigMapMutable'));
  };
  expect(await warnings({ 'kubernetes:enableConfigMapMutable': 'true' })).toEqual([]);
  expect(await warnings({})).toEqual([expect.stringContaining('[chart/Queues/Resource] Pulumi deletes')]);
  warn.mockRestore();
});
