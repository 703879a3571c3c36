import { join } from 'node:path';

export interface Case {
  readonly name: string;
  /** Keys as spark-submit takes them; `k.` stands for `spark.kubernetes.`. */
  readonly conf: Record<string, string>;
  readonly main?: string;
  readonly line?: '4.1' | '3.5';
  /** The name of Spark's container, where a template gives one. */
  readonly container?: string;
}

const TEMPLATE = join(__dirname, 'pod-template.yaml');
const PYTHON = 'local:///opt/app/job.py';

function volume(role: string, type: string, name: string, fields: Record<string, string>) {
  return Object.fromEntries(
    Object.entries(fields).map(([field, value]) => [`k.${role}.volumes.${type}.${name}.${field}`, value]),
  );
}
const onDemand = (path: string) => ({
  'mount.path': path,
  'options.claimName': 'OnDemand',
  'options.storageClass': 'parity',
  'options.sizeLimit': '2Gi',
});

export const DRIVER_CASES: Case[] = [
  { name: 'defaults', conf: {} },
  { name: 'defaults-3', conf: {}, line: '3.5' },
  { name: 'python', conf: { 'spark.driver.memory': '4g' }, main: PYTHON },
  {
    name: 'python-3',
    conf: { 'spark.driver.memory': '3000m', 'spark.pyspark.python': 'python3.11' },
    main: PYTHON,
    line: '3.5',
  },
  {
    name: 'python-driver',
    conf: { 'spark.pyspark.python': 'python3', 'spark.pyspark.driver.python': '/venv/bin/python' },
    main: PYTHON,
  },
  { name: 'r', conf: { 'spark.driver.memory': '2g' }, main: 'local:///opt/app/job.R' },
  { name: 'overhead', conf: { 'spark.driver.memory': '8g', 'spark.driver.memoryOverhead': '2048' } },
  {
    name: 'factor',
    conf: { 'spark.driver.memory': '7g', 'spark.driver.memoryOverheadFactor': '0.33', 'k.memoryOverheadFactor': '0.9' },
  },
  {
    name: 'shared-factor',
    conf: { 'spark.driver.memory': '5g', 'k.memoryOverheadFactor': '0.2' },
    main: PYTHON,
    line: '3.5',
  },
  { name: 'min-overhead', conf: { 'spark.driver.minMemoryOverhead': '700m' } },
  {
    name: 'off-heap',
    conf: {
      'spark.memory.offHeap.enabled': 'true',
      'spark.memory.offHeap.size': '2g',
      'spark.executor.pyspark.memory': '1g',
    },
    main: PYTHON,
  },
  { name: 'cores', conf: { 'spark.driver.cores': '3' } },
  {
    name: 'cpu',
    conf: { 'spark.driver.cores': '2', 'k.driver.request.cores': '0.25', 'k.driver.limit.cores': '1500m' },
    line: '3.5',
  },
  { name: 'gpu', conf: { 'spark.driver.resource.gpu.amount': '2', 'spark.driver.resource.gpu.vendor': 'nvidia.com' } },
  {
    name: 'image',
    conf: {
      'k.driver.container.image': 'example.test/driver:7',
      'k.container.image.pullPolicy': 'Always',
      'k.container.image.pullSecrets': 'one,two',
    },
  },
  {
    name: 'metadata',
    conf: {
      'k.driver.label.team': 'ledger',
      'k.driver.label.example.com/tier': 'gold',
      'k.driver.annotation.example.com/note': 'a "b" é',
      'k.executor.label.other': 'x',
    },
  },
  {
    name: 'placement',
    conf: {
      'k.node.selector.zone': 'a',
      'k.node.selector.pool': 'all',
      'k.driver.node.selector.pool': 'drivers',
      'k.executor.node.selector.spot': 'yes',
    },
  },
  { name: 'scheduler', conf: { 'k.scheduler.name': 'shared', 'k.driver.scheduler.name': 'special' }, line: '3.5' },
  {
    name: 'variables',
    conf: {
      'k.driverEnv.MODE': 'strict and slow',
      'k.driverEnv.TAG': '$(SPARK_APPLICATION_ID)/x',
      'spark.executorEnv.OTHER': 'x',
    },
  },
  {
    name: 'secrets',
    conf: {
      'k.driver.secrets.keys': '/etc/keys',
      'k.driver.secretKeyRef.DB': 'db:pass',
      'k.executor.secrets.other': '/other',
    },
  },
  { name: 'account', conf: { 'k.authenticate.driver.serviceAccountName': 'ledger' } },
  { name: 'ports', conf: { 'spark.driver.port': '7000', 'spark.blockManager.port': '7001', 'spark.ui.port': '8080' } },
  {
    name: 'empty-dir',
    conf: volume('driver', 'emptyDir', 'cache', {
      'mount.path': '/cache',
      'options.medium': 'Memory',
      'options.sizeLimit': '1Gi',
    }),
  },
  {
    name: 'host-path',
    conf: volume('driver', 'hostPath', 'disk', {
      'mount.path': '/disk',
      'mount.readOnly': 'true',
      'options.path': '/mnt',
      'options.type': 'Directory',
    }),
  },
  {
    name: 'nfs',
    conf: volume('driver', 'nfs', 'share', {
      'mount.path': '/share',
      'mount.subPath': 'a/b',
      'options.server': 'nas.test',
      'options.path': '/export',
    }),
    line: '3.5',
  },
  {
    name: 'claim',
    conf: volume('driver', 'persistentVolumeClaim', 'state', {
      'mount.path': '/state',
      'mount.readOnly': 'true',
      'mount.subPathExpr': '$(SPARK_APPLICATION_ID)',
      'options.claimName': 'ledger',
    }),
  },
  { name: 'on-demand', conf: volume('driver', 'persistentVolumeClaim', 'on-demand', onDemand('/work')) },
  // On 3.5, since Spark 4 shuffles the directories.
  {
    name: 'local-dirs',
    line: '3.5',
    conf: { 'spark.local.dir': '/scratch/a,/scratch/b', 'k.local.dirs.tmpfs': 'true' },
  },
  {
    name: 'local-volume',
    conf: volume('driver', 'hostPath', 'spark-local-dir-ssd', { 'mount.path': '/ssd', 'options.path': '/mnt/ssd' }),
    line: '3.5',
  },
  { name: 'hadoop', conf: { 'k.hadoop.configMapName': 'hadoop-site' } },
  {
    name: 'kerberos',
    conf: {
      'k.kerberos.krb5.configMapName': 'krb5',
      'k.kerberos.tokenSecret.name': 'tokens',
      'k.kerberos.tokenSecret.itemKey': 'hdfs',
    },
  },
  {
    name: 'template',
    conf: {
      'k.driver.podTemplateFile': TEMPLATE,
      'k.driver.podTemplateContainerName': 'engine',
      'k.driver.label.tier': 'conf',
    },
    container: 'engine',
  },
];

export const EXECUTOR_CASES: Case[] = [
  {
    name: 'sizes',
    conf: {
      'spark.executor.memory': '3g',
      'spark.executor.cores': '2',
      'k.executor.request.cores': '1500m',
      'k.executor.limit.cores': '3',
      'spark.executor.pyspark.memory': '1g',
      'spark.memory.offHeap.enabled': 'true',
      'spark.memory.offHeap.size': '512m',
      'spark.executor.resource.gpu.amount': '1',
      'spark.executor.resource.gpu.vendor': 'nvidia.com',
    },
  },
  {
    name: 'metadata',
    line: '3.5',
    conf: {
      'k.executor.label.team': 'ledger',
      'k.executor.annotation.id': 'executor-{{EXECUTOR_ID}}',
      'k.executor.node.selector.spot': 'yes',
      'k.executor.scheduler.name': 'special',
      'k.executor.container.image': 'example.test/executor:7',
      'k.container.image.pullSecrets': 'one',
      'spark.executor.memoryOverheadFactor': '0.75',
    },
  },
  {
    name: 'variables',
    conf: {
      'spark.executorEnv.MODE': 'strict and slow',
      'k.executor.secretKeyRef.DB': 'db:pass',
      'k.executor.secrets.keys': '/etc/keys',
      'spark.executor.extraJavaOptions': '-Dmode=strict',
      'spark.decommission.enabled': 'true',
      'k.executor.terminationGracePeriodSeconds': '2min',
    },
  },
  {
    name: 'volumes',
    conf: {
      ...volume('executor', 'persistentVolumeClaim', 'spark-local-dir-1', onDemand('/scratch')),
      ...volume('executor', 'emptyDir', 'cache', { 'mount.path': '/cache', 'options.sizeLimit': '1Gi' }),
      ...volume('executor', 'nfs', 'share', {
        'mount.path': '/share',
        'options.server': 'nas.test',
        'options.path': '/export',
      }),
    },
  },
  {
    name: 'template',
    line: '3.5',
    container: 'engine',
    conf: {
      'k.executor.podTemplateFile': TEMPLATE,
      'k.executor.podTemplateContainerName': 'engine',
      'k.executor.label.tier': 'conf',
    },
  },
];
