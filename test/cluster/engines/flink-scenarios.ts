import { Duration, Size, type Chart } from 'cdk8s';
import {
  Checks,
  FlinkApplication,
  FlinkSession,
  Main,
  Monitoring,
  SparkJob,
  Ulimits,
  Value,
  type FlinkApplicationProps,
} from 'cdk8s-openflow';
import type { Site } from '../support/deploy';
import { job, smallCluster } from '../support/small-spark';

type Place = Pick<Site, 'namespace' | 'claim'> & { flinkImage: string };

const SMALL = { cpuRequest: 0.1, cpuLimit: 2, javaOptions: ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'] };
export const small = ({ flinkImage }: Place, slots = 1) => ({
  image: flinkImage,
  jobManager: { ...SMALL, processMemory: Size.mebibytes(900) },
  taskManagers: { ...SMALL, slots, processMemory: Size.mebibytes(1280), idleTimeout: Duration.seconds(5) },
});
const highAvailability = { storageDir: 'file:///data/ha' };
const checkpoints = { dir: 'file:///data/checkpoints', interval: Duration.seconds(2) };
/** A new leader waits for the lease of the old one. */
export const SHORT_LEASE = {
  'high-availability.kubernetes.leader-election.lease-duration': '8 s',
  'high-availability.kubernetes.leader-election.renew-deadline': '7 s',
  'high-availability.kubernetes.leader-election.retry-period': '1 s',
  'heartbeat.timeout': '20 s',
};
const NUMBERS = Main.jar('local:///data/numbers.jar', 'Numbers');

export function finishing(chart: Chart, place: Place & { jar: string; args: string[] }) {
  const application = new FlinkApplication(smallCluster(chart, place), 'Numbers', {
    ...small(place, 2),
    main: Main.jar(place.jar, 'Numbers'),
    args: place.args,
    parallelism: 3,
    highAvailability,
    plugins: ['sql-client'],
    conf: {
      ...SHORT_LEASE,
      'user.artifacts.raw-http-enabled': true,
      'ledger.password': Value.fromSecret('ledger', 'password'),
    },
  });
  // As the YuniKorn mixin does, whose scheduler is not on the node.
  application.addStep({
    finish: (draft) =>
      draft.addWorkerMetadata({ kind: 'label', key: 'example.com/leader', prefix: 'of-', leaderField: 'metadata.uid' }),
  });
}

export function streaming(
  chart: Chart,
  place: Place & Pick<FlinkApplicationProps, 'args' | 'savepoint' | 'defaultsAsOf'>,
) {
  const { args, savepoint, defaultsAsOf } = place;
  new FlinkApplication(smallCluster(chart, place), 'Numbers', {
    ...small(place),
    ...{ main: NUMBERS, args, savepoint, defaultsAsOf, highAvailability, checkpoints, conf: SHORT_LEASE },
  });
}

export function session(chart: Chart, place: Place) {
  new FlinkSession(smallCluster(chart, place), 'Shared', {
    ...small(place),
    highAvailability,
    checkpoints,
    conf: SHORT_LEASE,
  });
}

/** A Spark job that meets its limit, beside a Flink application that no node here can give its own. */
export function sideBySide(chart: Chart, place: Place & { openFiles: number }) {
  const cluster = smallCluster(chart, place, { ulimits: new Ulimits({ openFiles: 4096 }) });
  cluster.with(new Monitoring({ operator: false, interval: Duration.seconds(3) }));
  new SparkJob(cluster, 'Holding', { main: job('hold.py'), executors: { count: 1 } });
  const application = new FlinkApplication(cluster, 'Numbers', {
    ...small(place),
    ...{ main: NUMBERS, args: ['/data/numbers', '1000000', 'a'], checkpoints },
    ulimits: new Ulimits({ openFiles: place.openFiles }),
  });
  Checks.of(application).acknowledge({
    id: 'rerun-after-restart',
    reason: 'This also runs Flink without high availability.',
  });
}
