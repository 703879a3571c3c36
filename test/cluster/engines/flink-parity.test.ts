/** @needs control-plane flink-2 flink-1.20 */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, Chart } from 'cdk8s';
import { Checks, FlinkApplication, FlinkSession, PodSecurity, Ulimits } from 'cdk8s-openflow';
import { parse } from 'yaml';
import { apply, getJson, kubeconfigPath, kubectl, scratchDir } from '../rig';
import { buildFlinkHome } from '../rig/builders/flink-distribution';
import { run } from '../rig/command';
import type { FlinkLine } from '../rig/versions';
import { differences, fieldsOf, fieldDifferences, intended } from '../spark-surface/pod-diff';
import { CASES, type Case } from './flink-parity-cases';
import { IMAGE_OF, removeNamespace } from './flink-support';

const namespace = `flink-parity-${Date.now().toString(36)}`;
const INTENDED = intended('The JobManager');
const used = new Set<string>();

beforeAll(async () => {
  await apply({ apiVersion: 'v1', kind: 'Namespace', metadata: { name: namespace } });
  await apply({
    apiVersion: 'v1',
    kind: 'ResourceQuota',
    metadata: { namespace, name: 'no-pods' },
    spec: { hard: { pods: 0 } },
  });
});
afterAll(() => removeNamespace(namespace));

/** Runs Flink's own client, with only the sizes of its stock configuration. */
async function submit(line: FlinkLine, name: string, { conf, program }: Case) {
  const [home, dir] = [await buildFlinkHome(line), scratchDir('flink-client')];
  const sized = (role: string) => Object.keys(conf).some((key) => key.startsWith(`${role}.memory.`));
  const options = {
    ...(!sized('jobmanager') && { 'jobmanager.memory.process.size': '1600m' }),
    ...(!sized('taskmanager') && { 'taskmanager.memory.process.size': '1728m' }),
    'kubernetes.cluster-id': name,
    'kubernetes.namespace': namespace,
    'kubernetes.container.image.ref': IMAGE_OF[line],
    'kubernetes.config.file': kubeconfigPath(),
    ...conf,
  };
  writeFileSync(join(dir, 'config.yaml'), JSON.stringify(options, undefined, 1));
  writeFileSync(join(dir, 'log4j-console.properties'), '');
  const action = line === '1.20' ? 'run-application' : 'run';
  const [script, ...args] = program
    ? ['flink', action, '--target', 'kubernetes-application', ...program]
    : ['kubernetes-session.sh'];
  const env = {
    FLINK_CONF_DIR: dir,
    FLINK_LOG_DIR: dir,
    JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC',
  };
  await run(join(home, 'bin', script!), args, { env });
}

function declare(line: FlinkLine, name: string, { conf, props, main, args }: Case): any[] {
  const chart = new Chart(new App(), 'chart', { namespace });
  // Hardening and the launcher are the library's additions, and have suites of their own.
  const plain = {
    name,
    image: IMAGE_OF[line],
    podSecurity: PodSecurity.none(),
    ulimits: new Ulimits({ launcher: false }),
    ...(props ?? { conf }),
  };
  const workload = main
    ? new FlinkApplication(chart, 'Flink', { ...plain, main, args })
    : new FlinkSession(chart, 'Flink', plain);
  for (const id of ['rerun-after-restart', 'open-rest-endpoint'])
    Checks.of(workload).acknowledge({ id, reason: 'Nothing runs here.' });
  return chart.toJson();
}

/** The objects as the API server stores them, and without what it allots to each. */
async function stored(name: string) {
  const { items } = await getJson(['deployments,services,configmaps', '-n', namespace]);
  const find = (kind: string, named: string) =>
    items.find((each: any) => each.kind === kind && each.metadata.name === named);
  const service = (named: string) => {
    const { metadata, spec } = find('Service', named) ?? {};
    const { clusterIP, clusterIPs: _, ports, ...rest } = spec ?? {};
    const { 'kubectl.kubernetes.io/last-applied-configuration': __, ...annotations } = metadata?.annotations ?? {};
    return spec
      ? {
          ...rest,
          annotations,
          headless: clusterIP === 'None',
          ports: ports.map((port: any) => ({ ...port, nodePort: 'any' })),
        }
      : 'none';
  };
  const { spec } = find('Deployment', name);
  const conf = parse(find('ConfigMap', `flink-config-${name}`).data['config.yaml'], { schema: 'failsafe' });
  const { replicas, selector, strategy } = spec;
  return {
    pod: spec.template,
    rest: {
      deployment: { replicas, selector, strategy: strategy.type },
      service: service(name),
      restService: service(`${name}-rest`),
      conf,
    },
  };
}

const cases = [
  ...Object.keys(CASES).map((title) => ['2', title] as const),
  ...Object.keys(CASES)
    .slice(1, 4)
    .map((title) => ['1.20', title] as const),
];

test.each(cases)('Flink %s: %s', async (line, title) => {
  const name = `case-${cases.findIndex((each) => each[0] === line && each[1] === title)}`;
  await submit(line, name, CASES[title]!);
  const flinks = await stored(name);
  await kubectl(['delete', 'deployments,services,configmaps', '-n', namespace, '-l', `app=${name}`]);
  await apply(declare(line, name, CASES[title]!));
  const ours = await stored(name);

  const found = [
    ...differences(flinks.pod, ours.pod, 'flink-main-container'),
    ...fieldDifferences(fieldsOf(flinks.rest), fieldsOf(ours.rest)),
  ];
  const unexplained = found.filter((difference) => {
    const reasons = INTENDED.filter(({ pattern }) => pattern.test(difference));
    for (const { text } of reasons) used.add(text);
    return reasons.length === 0;
  });
  expect(unexplained.map((each) => each.slice(0, 300))).toEqual([]);
});

test('the manual lists no difference that does not occur', () => {
  expect(INTENDED.map(({ text }) => text).filter((text) => !used.has(text))).toEqual([]);
});
