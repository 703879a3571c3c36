import { NONE, rows, type Row, type SparkProperty } from './property';

const LOG_LEVELS = ['ALL', 'TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL', 'OFF'];

function overheadRows(role: string): Row[] {
  return [
    [`${role}.memoryOverhead`, 'mebibytes', '2.3.0'],
    [`${role}.memoryOverheadFactor`, 'number', '3.3.0', '0.1', { least: Number.MIN_VALUE }],
    [`${role}.minMemoryOverhead`, 'mebibytes', '4.0.0', '384m'],
  ];
}

function jvmRows(role: string): Row[] {
  return [
    [`${role}.extraClassPath`, 'text', '1.0.0'],
    [`${role}.extraJavaOptions`, 'text', '1.0.0'],
    [`${role}.extraLibraryPath`, 'text', '1.0.0'],
    [`${role}.userClassPathFirst`, 'boolean', '1.3.0', 'false'],
  ];
}

const BOTH: Row[] = [
  ['app.name', 'text', '0.9.0'],
  ['archives', 'list', '3.1.0'],
  ['connect.grpc.binding.port', 'integer', '3.4.0', '15002'],
  ['driver.blockManager.port', 'integer', '2.1.0', NONE, { least: 0, fallback: 'spark.blockManager.port' }],
  ['driver.cores', 'integer', '1.3.0', '1', { least: 1 }],
  ['driver.memory', 'mebibytes', '1.1.1', '1g'],
  ['driver.port', 'integer', '0.7.0', '0', { least: 0 }],
  ['driver.resource.*', 'text', '3.0.0'],
  ['files', 'list', '1.0.0'],
  ['jars', 'list', '0.9.0'],
  ['kerberos.keytab', 'text', '3.0.0'],
  ['kerberos.principal', 'text', '3.0.0'],
  ['local.dir', 'list', '0.5.0'],
  ['master', 'text', '0.9.0'],
  ['pyspark.driver.python', 'text', '2.1.0'],
  ['pyspark.python', 'text', '2.1.0'],
  ['submit.deployMode', 'choice', '1.5.0', 'client', { choices: ['client', 'cluster'] }],
  ['submit.pyFiles', 'list', '1.0.1'],
  ['ui.port', 'integer', '0.7.0', '4040', { least: 0 }],
];

const DRIVER: Row[] = [
  ...overheadRows('executor'),
  ...jvmRows('driver'),
  ...jvmRows('executor'),
  ['app.id', 'text', '1.2.0'],
  ['authenticate', 'boolean', '1.0.0', 'false'],
  ['authenticate.secret.file', 'text', '3.0.0'],
  ['blockManager.port', 'integer', '1.1.0', '0', { least: 0 }],
  ['decommission.enabled', 'boolean', '3.1.0', 'false'],
  ['driver.bindAddress', 'text', '2.1.0', NONE, { fallback: 'spark.driver.host' }],
  ['driver.host', 'text', '0.7.0'],
  ['driver.log.layout', 'text', '3.0.0'],
  ['driver.log.localDir', 'text', '4.0.0'],
  ['driver.maxResultSize', 'bytes', '1.2.0', '1g'],
  ['dynamicAllocation.cachedExecutorIdleTimeout', 'duration', '1.4.0', '2147483647s'],
  ['dynamicAllocation.enabled', 'boolean', '1.2.0', 'false'],
  ['dynamicAllocation.executorAllocationRatio', 'number', '2.4.0', '1.0'],
  ['dynamicAllocation.executorIdleTimeout', 'duration', '1.2.0', '60s'],
  [
    'dynamicAllocation.initialExecutors',
    'integer',
    '1.3.0',
    NONE,
    { least: 0, fallback: 'spark.dynamicAllocation.minExecutors' },
  ],
  ['dynamicAllocation.maxExecutors', 'integer', '1.2.0', '2147483647', { least: 1 }],
  ['dynamicAllocation.minExecutors', 'integer', '1.2.0', '0', { least: 0 }],
  ['dynamicAllocation.schedulerBacklogTimeout', 'duration', '1.2.0', '1s'],
  ['dynamicAllocation.shuffleTracking.enabled', 'boolean', '3.0.0', 'false', { laterDefaults: { '3.4.0': 'true' } }],
  ['dynamicAllocation.shuffleTracking.timeout', 'duration', '3.0.0', '9223372036854775807ms'],
  ['eventLog.compress', 'boolean', '1.0.0', 'false', { laterDefaults: { '4.0.0': 'true' } }],
  ['eventLog.dir', 'text', '1.0.0', '/tmp/spark-events'],
  ['eventLog.enabled', 'boolean', '1.0.0', 'false'],
  ['eventLog.rolling.enabled', 'boolean', '3.0.0', 'false', { laterDefaults: { '4.0.0': 'true' } }],
  ['executor.cores', 'integer', '1.0.0', '1', { least: 1 }],
  ['executor.failuresValidityInterval', 'duration', '3.5.0'],
  ['executor.instances', 'integer', '1.0.0', NONE, { least: 0 }],
  ['executor.maxNumFailures', 'integer', '3.5.0'],
  ['executor.memory', 'mebibytes', '0.7.0', '1g'],
  ['executor.pyspark.memory', 'mebibytes', '2.4.0'],
  ['executor.resource.*', 'text', '3.0.0'],
  ['executorEnv.*', 'text', '0.9.0'],
  ['io.encryption.enabled', 'boolean', '2.1.0', 'false'],
  ['jars.excludes', 'list', '1.5.0'],
  ['jars.ivy', 'text', '1.3.0', NONE, { laterDefaults: { '4.0.0': '~/.ivy2.5.2' } }],
  ['jars.packages', 'list', '1.5.0'],
  ['jars.repositories', 'list', '2.3.0'],
  ['log.level', 'choice', '3.5.0', NONE, { choices: LOG_LEVELS }],
  ['memory.fraction', 'number', '1.6.0', '0.6'],
  ['memory.offHeap.enabled', 'boolean', '1.6.0', 'false'],
  ['memory.offHeap.size', 'bytes', '1.6.0', '0'],
  ['network.crypto.enabled', 'boolean', '2.2.0', 'false'],
  ['plugins', 'list', '3.0.0'],
  ['shuffle.service.enabled', 'boolean', '1.2.0', 'false'],
  ['shuffle.sort.io.plugin.class', 'text', '3.0.0', 'org.apache.spark.shuffle.sort.io.LocalDiskShuffleDataIO'],
  ['storage.decommission.enabled', 'boolean', '3.1.0', 'false'],
  ['storage.decommission.fallbackStorage.path', 'text', '3.1.0'],
  ['submit.callSystemExitOnMainExit', 'boolean', '4.1.0', 'false'],
  ['task.cpus', 'number', '0.5.0', '1', { least: Number.MIN_VALUE }],
  ['task.resource.*', 'text', '3.0.0'],
  ['ui.custom.executor.log.url', 'text', '3.0.0'],
  ['ui.enabled', 'boolean', '1.1.1', 'true'],
  ['ui.prometheus.enabled', 'boolean', '3.0.0', 'false', { laterDefaults: { '4.0.0': 'true' } }],
];

/** The properties outside `spark.kubernetes` that shape a pod, or that a typed prop sets. */
export const CORE_PROPERTIES: readonly SparkProperty[] = [
  ...rows('spark.', 'submit', overheadRows('driver')),
  ...rows('spark.', 'both', BOTH),
  ...rows('spark.', 'driver', DRIVER),
];
