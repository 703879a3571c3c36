import { ApiObject, Duration, Size, type Chart } from 'cdk8s';
import {
  DeployMode,
  Language,
  Main,
  Mount,
  OpenflowCluster,
  ScheduledSparkJob,
  SparkConnectServer,
  SparkHistoryServer,
  SparkJob,
  StreamingSparkJob,
  SubmitProfile,
  TextFile,
  Value,
  type PodTemplate,
} from 'cdk8s-openflow';
import { images } from '../rig/versions';
import type { Site } from '../support/deploy';
import { job, smallCluster } from '../support/small-spark';

const script = (code: string) => Main.script(TextFile.fromText('script.py', code));
const SUM = 'from pyspark import SparkContext\nprint("SUM", SparkContext().parallelize(range(5), 2).sum())\n';

const log4j2 = (mark: string) =>
  TextFile.fromText(
    'logging.properties',
    [
      ...['rootLogger.level = info', 'rootLogger.appenderRef.out.ref = out', 'appender.out.type = Console'],
      ...[
        'appender.out.name = out',
        'appender.out.layout.type = PatternLayout',
        `appender.out.layout.pattern = [${mark}] %m%n`,
      ],
    ].join('\n'),
  );

export function scheduled(chart: Chart, { version, ...site }: Site & { version: string }) {
  new ScheduledSparkJob(smallCluster(chart, site), 'Nightly', {
    schedule: '* * * * *',
    timeZone: 'Asia/Kathmandu',
    main: job('gated_rollup.py'),
    args: ['/data/orders.csv', `/data/totals-${version}`, '/data/nightly-gate'],
    executors: { count: 1 },
    logging: { log4j2: log4j2(version) },
  });
}

export function stream(chart: Chart, { version, ...site }: Site & { version: string }) {
  new StreamingSparkJob(smallCluster(chart, site), 'Copy', {
    main: job('stream.py'),
    args: [version],
    checkpointDir: '/data/checkpoints',
    drainTime: Duration.seconds(30),
    executors: { count: 1 },
  });
}

export function connect(chart: Chart, site: Site) {
  new SparkConnectServer(smallCluster(chart, site), 'Sql', { executors: { count: 1 } });
}

export function history(chart: Chart, { namespace, claim }: Site) {
  const cluster = smallCluster(chart, { namespace });
  new SparkJob(cluster, 'Counted', { main: script(SUM), executors: { count: 1 } });
  new SparkHistoryServer(cluster, 'History', {
    logClaim: claim,
    cpuRequest: 0.1,
    conf: { 'spark.history.fs.update.interval': '2s' },
  });
}

export function elastic(chart: Chart, site: Site & { storageClass: string }) {
  new SparkJob(smallCluster(chart, site), 'Elastic', {
    main: job('elastic.py'),
    retries: 0,
    rpc: { secret: Value.fromSecret('rpc', 'secret') },
    executors: {
      dynamicAllocation: { min: 1, max: 3, idleTimeout: Duration.seconds(3) },
      decommission: { label: 'leaving', labelValue: 'yes' },
      volumes: {
        'spark-local-dir-1': Mount.onDemandClaim('/scratch', {
          storageClass: site.storageClass,
          size: Size.gibibytes(1),
        }),
      },
    },
  });
}

export function statefulSetAllocator(chart: Chart, site: Site) {
  new SparkJob(smallCluster(chart, site), 'Sum', {
    main: script(SUM),
    retries: 0,
    executors: { count: 1, allocation: { allocator: 'statefulset' } },
  });
}

function submitterPod(profile: SubmitProfile, image: string): PodTemplate {
  const container = {
    name: 'submitter',
    image,
    env: [{ name: 'SPARK_CONF_DIR', value: profile.mountPath }],
    volumeMounts: [{ name: 'profile', mountPath: profile.mountPath }],
    securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } },
  };
  return {
    spec: {
      serviceAccountName: profile.submitterAccountName,
      securityContext: { runAsUser: 185, runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
      containers: [container],
      volumes: [{ name: 'profile', configMap: { name: profile.configMapName } }],
    },
  };
}

/** A profile, and a Job that stands for Airflow or a notebook: a pod that runs the real spark-submit. */
export function submitted(chart: Chart, { deployMode, ...site }: Site & { deployMode: DeployMode; image: string }) {
  const profile = new SubmitProfile(smallCluster(chart, site), 'Adhoc', {
    deployMode,
    language: Language.PYTHON,
    executors: { count: 1 },
  });
  const template = deployMode === DeployMode.CLIENT ? profile.clientPod : submitterPod(profile, site.image);
  template.spec.restartPolicy = 'Never';
  template.spec.containers[0]!.command = [
    '/opt/spark/bin/spark-submit',
    'local:///data/rollup.py',
    '/data/orders.csv',
    '/data/totals',
  ];
  new ApiObject(chart, 'Submitter', {
    apiVersion: 'batch/v1',
    kind: 'Job',
    metadata: { name: 'submitter', namespace: site.namespace },
    spec: { backoffLimit: 0, template },
  }).addDependency(profile);
}

/** Two teams whose workloads have the same names, and so the same labels but for the namespace. */
export function twoTeams(
  chart: Chart,
  { namespaces, api }: { namespaces: string[]; api: { ip: string; port: number } },
) {
  for (const namespace of namespaces) {
    const cluster = new OpenflowCluster(chart, namespace, {
      name: 'team',
      namespace,
      image: images.spark41,
      quota: { cpu: 8 },
      limitRange: { max: { cpu: 2 } },
      disruptionBudget: {},
      networkPolicy: {
        apiServerCidrs: [`${api.ip}/32`],
        apiServerPorts: [api.port],
        egress: [{ to: [{ ipBlock: { cidr: '192.0.2.0/24' } }], ports: [{ port: 9000 }] }],
      },
    });
    const main = script('import time\ntime.sleep(600)\n');
    new SparkJob(cluster, 'Report', { main, ui: { service: true } });
    new SparkJob(cluster, 'Other', { main, suspend: true });
  }
}
