import {
  DeployMode,
  Kueue,
  KyuubiAuthentication,
  KyuubiServer,
  Main,
  Monitoring,
  Mr3Driver,
  Mr3Pool,
  Parameter,
  PodSecurity,
  SparkDefaults,
  SparkJobTemplate,
  Ulimits,
  Value,
  Volcano,
  Workload,
  YuniKorn,
  type OpenflowCluster,
  type OpenflowClusterProps,
} from 'cdk8s-openflow';
import type { IMixin } from 'constructs';
import { newApplication, newSession } from '../support/flink';
import { findingsOf, JAR, newCluster, newJob, synth } from '../support/sample';

const kyuubi = {
  image: 'example.com/kyuubi:1.12.0',
  authentication: KyuubiAuthentication.ldap({ url: 'ldaps://directory', baseDn: 'dc=example' }),
};
const pool = (cluster: OpenflowCluster) =>
  new Mr3Pool(cluster, 'Pool', { image: 'mr3project/spark3:3.2.2', token: Value.fromSecret('mr3', 'key') });

/** Each gives the workload that a mixin is applied to. */
export const ENGINES: Record<string, (cluster: OpenflowCluster) => Workload> = {
  spark: (cluster) => newJob({}, cluster),
  'spark template': (cluster) => new SparkJobTemplate(cluster, 'Job', { main: JAR, args: [Parameter.date('day')] }),
  'flink application': (cluster) => newApplication({ jobManager: { replicas: 2 } }, cluster),
  'flink session': (cluster) => newSession({ taskManagers: { min: 1 } }, cluster),
  'kyuubi, cluster mode': (cluster) =>
    new KyuubiServer(cluster, 'Sql', { ...kyuubi, engineJar: 'local:///opt/engine.jar' }),
  'kyuubi, client mode': (cluster) =>
    new KyuubiServer(cluster, 'Sql', { ...kyuubi, deployMode: DeployMode.CLIENT, driversPerServer: 1 }),
  'mr3 pool': pool,
  'mr3 driver': (cluster) =>
    new Mr3Driver(cluster, 'Job', { pool: pool(cluster), main: Main.jar('local:///job.jar', 'Job') }),
};

interface Feature {
  readonly mixin?: () => IMixin;
  readonly cluster?: OpenflowClusterProps;
  /** Whether it has reached a finished pod. */
  readonly shows: (pod: any, objects: string) => boolean;
}

export const FEATURES: Record<string, Feature> = {
  Volcano: { mixin: () => new Volcano({ queue: 'team' }), shows: ({ spec }) => spec.schedulerName === 'volcano' },
  YuniKorn: {
    mixin: () => new YuniKorn({ queue: 'root.team' }),
    shows: ({ metadata, spec }) =>
      spec.schedulerName === 'yunikorn' && metadata.labels['yunikorn.apache.org/queue'] === 'root.team',
  },
  Kueue: {
    mixin: () => new Kueue({ queue: 'team' }),
    shows: ({ metadata }) =>
      (metadata.labels?.['kueue.x-k8s.io/queue-name'] ?? metadata.annotations?.['openflow/queue']) === 'team',
  },
  Monitoring: {
    mixin: () => new Monitoring({ operator: false, dashboard: false }),
    shows: ({ metadata }, objects) => objects.includes(`workload: ${metadata.labels?.['openflow/workload']}\\n`),
  },
  SparkDefaults: {
    mixin: () => new SparkDefaults({ labels: { team: 'ledger' } }),
    shows: ({ metadata }) => metadata.labels?.team === 'ledger',
  },
  Ulimits: {
    cluster: { ulimits: new Ulimits({ openFiles: 123456 }) },
    shows: (_, objects) => objects.includes('reach open-files n 123456'),
  },
  restricted: {
    cluster: { podSecurity: PodSecurity.restricted() },
    shows: ({ spec }) =>
      spec.securityContext?.runAsNonRoot && spec.containers[0].securityContext.readOnlyRootFilesystem,
  },
};

/** One engine under one feature, with the workloads that it consists of. */
export function pair(
  engine: string,
  feature: string,
  namespace?: string,
): { cluster: OpenflowCluster; workloads: Workload[] } {
  const { mixin, cluster: props } = FEATURES[feature]!;
  const cluster = newCluster({ namespace, image: 'apache/spark:3.5.6', podSecurity: PodSecurity.baseline(), ...props });
  const workload = ENGINES[engine]!(cluster);
  if (mixin) workload.with(mixin());
  return { cluster, workloads: workload.node.findAll().filter(Workload.isWorkload) };
}

/** The pairs that cannot work, with what their error says. */
export const REFUSED: Record<string, string> = {
  'flink application, SparkDefaults': 'does not apply to a FlinkApplication',
  'flink session, SparkDefaults': 'does not apply to a FlinkSession',
  'mr3 pool, Volcano': 'cannot name a scheduler',
  'mr3 pool, YuniKorn': 'cannot name a scheduler',
  'mr3 pool, Kueue': 'label',
  'mr3 pool, SparkDefaults': 'does not apply to a Mr3Pool',
  'mr3 pool, restricted': 'securityContext',
  'mr3 driver, SparkDefaults': 'does not apply to a Mr3Driver',
  'mr3 driver, restricted': 'securityContext',
};

/** The pairs that work in part, with the warning that says so. */
export const PARTIAL: Record<string, string> = {
  'spark template, Volcano': 'volcano-no-reservation',
  'kyuubi, cluster mode, Volcano': 'volcano-no-reservation',
  'kyuubi, client mode, Volcano': 'volcano-no-reservation',
  'flink application, Kueue': 'kueue-locks-leader',
  'flink session, Kueue': 'kueue-locks-leader',
  'kyuubi, cluster mode, Kueue': 'kueue-locks-leader',
  'kyuubi, client mode, Kueue': 'kueue-locks-leader',
  'kyuubi, client mode, Monitoring': 'ignored-setting',
  'mr3 pool, Monitoring': 'lost-workers-unseen',
};

const PAIRS = Object.keys(ENGINES).flatMap((engine) =>
  Object.keys(FEATURES).map((feature) => [engine, feature] as const),
);
export const WORKING = PAIRS.filter((each) => !(each.join(', ') in REFUSED));

/** Declares the tests of every pair. */
export function testEveryPair(): void {
  test.each(PAIRS.filter((each) => !WORKING.includes(each)))(
    '%s with %s is an error that says why',
    (engine, feature) => {
      const errors = findingsOf(pair(engine, feature).cluster).filter(({ severity }) => severity === 'error');
      expect(errors.map(({ cause }) => cause)).toContainEqual(
        expect.stringContaining(REFUSED[`${engine}, ${feature}`]!),
      );
    },
  );

  test.each(WORKING)('%s works with %s', (engine, feature) => {
    const { cluster, workloads } = pair(engine, feature);
    const warning = PARTIAL[`${engine}, ${feature}`];
    expect([...new Set(findingsOf(cluster).map(({ id }) => id))]).toEqual(warning ? [warning] : []);

    const objects = JSON.stringify(synth(cluster));
    const pods = workloads.flatMap((workload) => workload._render().workload!.pods);
    const missed = pods
      .filter(({ template }) => !FEATURES[feature]!.shows(template, objects))
      .map(({ title }) => title);
    expect(missed).toEqual(UNREACHED[`${engine}, ${feature}`] ?? []);
  });
}

/** The pods that a working pair leaves as they are. */
const UNREACHED: Record<string, string[]> = {
  'kyuubi, cluster mode, SparkDefaults': ['server'],
  'mr3 pool, Monitoring': ['worker'],
};
