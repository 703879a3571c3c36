import { Kueue, Monitoring, SparkDefaults, Ulimits, Volcano, Workload, YuniKorn } from 'cdk8s-openflow';
import type { IConstruct, IMixin } from 'constructs';
import { all, expectFinding, findingsOf, mainOf, only } from '../support/sample';
import {
  CLIENT,
  confOf,
  newServer,
  REPLICATED,
  ROLLING,
  serverPodOf,
  sparkConfOf,
  sqlCluster,
  templateOf,
  ZOOKEEPER,
  type Props,
} from './sample';

function under(mixin: IMixin, props: Props) {
  const cluster = sqlCluster();
  cluster.with(mixin);
  return newServer(props, cluster);
}

describe.each<[string, Props]>([
  ['cluster', { ...REPLICATED, uploads: { path: ROLLING } }],
  ['client', { ...CLIENT, replicas: 2, discovery: ZOOKEEPER, conf: { 'kyuubi.frontend.protocols': 'THRIFT_BINARY' } }],
])('in %s mode', (_, props) => {
  test.each([
    ['volcano', new Volcano({ queue: 'sql', reserve: false })],
    ['yunikorn', new YuniKorn({ queue: 'root.sql' })],
  ])('%s places the server and the engines', (scheduler, mixin) => {
    const server = under(mixin, props);
    expect(findingsOf(server).filter(({ id }) => id !== 'yunikorn-restricted-gang')).toEqual([]);
    expect(serverPodOf(server).spec.schedulerName).toBe(scheduler);
    expect(templateOf(server, 'executor').spec.schedulerName).toBe(scheduler);
  });

  test('Volcano reserves for every replica, and says that it cannot for engines', () => {
    const server = under(new Volcano({ queue: 'sql' }), props);
    expectFinding(server, 'volcano-no-reservation');
    jest.spyOn(console, 'warn').mockImplementation();
    const { cpu } = mainOf(serverPodOf(server)).resources.requests;
    expect(only(server, 'PodGroup').spec.minResources.cpu).toBe(String(2 * cpu));
  });

  test("Kueue queues the StatefulSet, and the driver's queue label does not leak into its pod", () => {
    const server = under(new Kueue({ queue: 'sql' }), props);
    const label = 'kueue.x-k8s.io/queue-name';
    expectFinding(server, 'kueue-locks-leader');
    expect(only(server, 'StatefulSet').metadata.labels[label]).toBe('sql');
    expect(serverPodOf(server).metadata.labels[label]).toBeUndefined();
    expect(templateOf(server, 'executor').metadata.labels[label]).toBe('sql');
  });

  test("with the dated defaults, Kueue queues the server's pod", () => {
    const server = newServer(props, sqlCluster({ defaultsAsOf: '2026-12' }));
    server.with(new Kueue({ queue: 'sql', leaderQueue: 'servers' }));
    const label = 'kueue.x-k8s.io/queue-name';
    expect(findingsOf(server)).toEqual([]);
    expect(only(server, 'StatefulSet').metadata.labels[label]).toBeUndefined();
    expect(serverPodOf(server).metadata.labels[label]).toBe('servers');
    expect(templateOf(server, 'executor').metadata.labels[label]).toBe('sql');
  });

  test("SparkDefaults shape the engines, and the server's ulimits reach them", () => {
    const ulimits = new Ulimits({ openFiles: 131072 });
    const server = under(new SparkDefaults({ executors: { count: 7 } }), { ...props, ulimits });
    expect(sparkConfOf(server)['spark.executor.instances']).toBe('7');
    for (const pod of [serverPodOf(server), templateOf(server, 'executor')])
      expect(mainOf(pod).command[2]).toContain('131072');
  });

  test("a user's step reaches both, and each takes its own properties", () => {
    const mixin = {
      supports: Workload.isWorkload,
      applyTo: (workload: IConstruct) =>
        (workload as Workload).addStep({
          configure(conf) {
            conf.addConf('spark.sql.ansi.enabled', true);
            if (conf.engine === 'kyuubi') conf.addConf('kyuubi.server.name', 'ours');
          },
          apply: ({ pods }) =>
            pods.forEach((pod) => pod.merge({ spec: { initContainers: [{ name: 'log', image: 'log' }] } })),
        }),
    };
    const server = under(mixin, props);
    expect(findingsOf(server)).toEqual([]);
    expect(confOf(server)['kyuubi.server.name']).toBe('ours');
    expect(sparkConfOf(server)['spark.sql.ansi.enabled']).toBe('true');
    expect(serverPodOf(server).spec.initContainers.map(({ name }: any) => name)).toEqual(['log']);
  });
});

test('Monitoring scrapes the drivers in cluster mode', () => {
  const server = under(new Monitoring(), {});
  expect(findingsOf(server)).toEqual([]);
  expect(sparkConfOf(server)['spark.ui.prometheus.enabled']).toBe('true');
  expect(all(server, 'PodMonitor')).toHaveLength(1);
});

test('Monitoring cannot find the drivers in client mode, which is said', () => {
  expectFinding(under(new Monitoring(), CLIENT), 'ignored-setting', 'lost executors');
});
