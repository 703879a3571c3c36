import { JsonPatch, Size, type Chart } from 'cdk8s';
import { DriverPod, Main, Mount, RbacBundle, SparkJob, TextFile, Value } from 'cdk8s-openflow';
import { images } from '../rig/versions';
import type { Site } from '../support/deploy';
import { exampleRollup, job, smallCluster } from '../support/small-spark';

/** Enough input splits for both executors, and a start that waits for both. */
const SPREAD = { 'spark.sql.files.maxPartitionBytes': 50_000, 'spark.scheduler.minRegisteredResourcesRatio': 1 };

export function rollup(chart: Chart, site: Site & { image: string; jarClaim?: string }) {
  new SparkJob(smallCluster(chart, site, { quota: { cpu: 1, memory: Size.gibibytes(4) } }), 'Rollup', {
    main: site.jarClaim ? Main.jar('file:///jars/rollup.jar', 'Rollup') : exampleRollup(),
    args: ['/data/orders.csv', '/data/totals'],
    driver: { volumes: site.jarClaim ? { jars: Mount.claim('/jars', site.jarClaim) } : {} },
    eventLog: { dir: '/data/events', compress: false },
    conf: { ...SPREAD, 'spark.eventLog.rolling.enabled': false },
    retries: 0,
  });
}

export function gated(chart: Chart, site: Site & { image?: string; jobs: Record<string, number> }) {
  const cluster = smallCluster(chart, site);
  for (const [name, count] of Object.entries(site.jobs)) {
    new SparkJob(cluster, name, {
      main: job('gated_rollup.py'),
      args: ['/data/orders.csv', `/data/${name}-totals`, `/data/${name}-gate`],
      executors: { count },
      conf: SPREAD,
      // An account of its own, so that the audit log tells the jobs apart.
      rbac: new RbacBundle(cluster, `${name}-rbac`),
    });
  }
}

export interface Variant {
  readonly namespace: string;
  readonly code: string;
  readonly quotaCpu?: number;
  readonly retries?: number;
  readonly runId?: string;
  readonly pinned?: boolean;
  readonly patched?: boolean;
  readonly args?: string[];
}

/** A job that is only a driver, which is all that the life of a run needs. */
export function script(chart: Chart, { namespace, code, quotaCpu = 4, patched, ...props }: Variant) {
  const cluster = smallCluster(chart, { namespace }, { createNamespace: false, quota: { cpu: quotaCpu } });
  const run = new SparkJob(cluster, 'Script', { main: Main.script(TextFile.fromText('script.py', code)), ...props });
  if (patched) run.addJsonPatch(JsonPatch.add('/spec/template/spec/terminationGracePeriodSeconds', 5));
}

export const AWKWARD = [
  'two  spaces',
  ' edges ',
  `"double" and 'single'`,
  '$(X) and $(OPENFLOW_POD_NAME)',
  '$$ $$$ $$(X) $HOME ${HOME} `id` $',
  'C:\\new\\table\\u0041\\',
  'line one\nline two\n',
  'größe 数据 🚀',
  'a=b: #c !d',
  '--conf',
  '',
];
/** Without the emoji, which the library refuses in a driver's options because Spark's launcher garbles it. */
export const JAVA_OPTIONS = AWKWARD.map((text, index) => `-Dtext${index}=${text.replace('🚀', '')}`);
const numbered = (prefix: string) => Object.fromEntries(AWKWARD.map((text, index) => [prefix + index, text]));

/** A bare driver in a chart with no OpenflowCluster and no namespace. */
export function echo(chart: Chart, { claim, image = images.spark41 }: Site & { image?: string }) {
  new DriverPod(chart, 'Echo', {
    image,
    main: job('echo.py'),
    args: [...AWKWARD, Value.expand('$(OPENFLOW_POD_NAME) costs $$5')],
    env: { ...numbered('TEXT_'), X: 'must not appear', A_COPY: Value.expand('<$(TEXT_0)>') },
    volumes: { data: Mount.claim('/data', claim) },
    dependencies: {
      pyFiles: [TextFile.fromText('helper.py', 'GREETING = "grüß dich"\n')],
      files: [TextFile.fromText('note.txt', AWKWARD.join('|'))],
    },
    driver: { cpuRequest: 0.1, javaOptions: JAVA_OPTIONS },
    executors: { count: 1, cpuRequest: 0.1, javaOptions: JAVA_OPTIONS },
    conf: {
      ...numbered('spark.test.text'),
      'spark.test.a key: with #odd! signs': 'found',
      'spark.test.node': Value.fromField('spec.nodeName'),
      'spark.test.password': Value.fromSecret('vault', 'password'),
      'spark.hadoop.fs.test.secret.key': Value.fromSecret('vault', 'password'),
      // The recipe for links to executor logs, as the Openflow guide prints it.
      'Openflow.executorEnv.Openflow_EXECUTOR_ATTRIBUTE_APP_ID': '$(Openflow_APPLICATION_ID)',
      'Openflow.executorEnv.Openflow_EXECUTOR_ATTRIBUTE_EXECUTOR_ID': '$(Openflow_EXECUTOR_ID)',
      'spark.executorEnv.RAW': 'pa$$word $(UNDEFINED)',
    },
  });
}
