import { NONE, rows, type Row, type SparkProperty } from './property';

const PREFIX = 'spark.kubernetes.';
const INT_MAX = '2147483647';
const ESCALATION = 'securityContext.allowPrivilegeEscalation';
const ROLL_POLICIES = [
  ...['ID', 'ADD_TIME', 'TOTAL_GC_TIME', 'TOTAL_DURATION', 'AVERAGE_DURATION', 'FAILED_TASKS', 'OUTLIER'],
  ...['OUTLIER_NO_FALLBACK', 'PEAK_JVM_ONHEAP_MEMORY', 'PEAK_JVM_OFFHEAP_MEMORY', 'TOTAL_SHUFFLE_WRITE', 'DISK_USED'],
];

function credentials(prefix: string, since: string, token: boolean): Row[] {
  const names = ['caCertFile', 'clientKeyFile', 'clientCertFile', 'oauthTokenFile', ...(token ? ['oauthToken'] : [])];
  return names.map((name) => [`authenticate.${prefix}${name}`, 'text', since]);
}

/** The properties that shape the pod of either role. */
function podRows(role: 'driver' | 'executor'): Row[] {
  const driver = role === 'driver';
  return [
    [`${role}.container.image`, 'text', '2.3.0', NONE, { fallback: `${PREFIX}container.image` }],
    [`${role}.request.cores`, 'cpu', driver ? '3.0.0' : '2.4.0'],
    [`${role}.limit.cores`, 'cpu', '2.3.0'],
    [`${role}.label.*`, 'text', '2.3.0'],
    [`${role}.annotation.*`, 'text', '2.3.0'],
    [`${role}.node.selector.*`, 'text', '3.3.0'],
    [`${role}.secrets.*`, 'text', '2.3.0'],
    [`${role}.secretKeyRef.*`, 'text', '2.4.0'],
    [`${role}.volumes.*`, 'text', '2.4.0'],
    [`${role}.${ESCALATION}`, 'boolean', '4.3.0', NONE, { fallback: PREFIX + ESCALATION }],
    [`${role}.scheduler.name`, 'text', driver ? '3.3.0' : '3.0.0'],
    [`${role}.podTemplateFile`, 'text', '3.0.0'],
    [`${role}.podTemplateContainerName`, 'text', '3.0.0'],
    [`${role}.pod.featureSteps`, 'list', '3.2.0'],
    [`${role}.pod.excludedFeatureSteps`, 'list', '4.1.0'],
    [`authenticate.${role}.serviceAccountName`, 'text', driver ? '2.3.0' : '3.1.0'],
  ];
}

const SUBMIT: Row[] = [
  ...podRows('driver'),
  ...credentials('submission.', '2.3.0', true),
  ...credentials('driver.', '2.3.0', true),
  ['authenticate.serviceAccountName', 'text', '2.4.0'],
  ['appKillPodDeletionGracePeriod', 'duration', '3.0.0'],
  ['context', 'text', '3.0.0'],
  ['driver.resourceNamePrefix', 'text', '3.0.0'],
  ['driver.service.annotation.*', 'text', '3.0.0'],
  ['driver.service.label.*', 'text', '3.4.0'],
  ['driver.service.ipFamilies', 'choice', '3.4.0', 'IPv4', { choices: ['IPv4', 'IPv6', 'IPv4,IPv6', 'IPv6,IPv4'] }],
  [
    'driver.service.ipFamilyPolicy',
    'choice',
    '3.4.0',
    'SingleStack',
    { choices: ['SingleStack', 'PreferDualStack', 'RequireDualStack'] },
  ],
  ['driverEnv.*', 'text', '2.3.0'],
  ['file.upload.path', 'text', '3.0.0'],
  ['hadoop.configMapName', 'text', '3.0.0'],
  ['kerberos.krb5.configMapName', 'text', '3.0.0'],
  ['kerberos.krb5.path', 'text', '3.0.0'],
  ['kerberos.tokenSecret.itemKey', 'text', '3.0.0'],
  ['kerberos.tokenSecret.name', 'text', '3.0.0'],
  ['report.interval', 'duration', '2.3.0', '1s'],
  ['scheduler.volcano.podGroupTemplateFile', 'text', '3.3.0'],
  ['submission.connectionTimeout', 'integer', '3.0.0', '10000'],
  ['submission.requestTimeout', 'integer', '3.0.0', '10000'],
  ['submission.waitAppCompletion', 'boolean', '2.3.0', 'true'],
];

const BOTH: Row[] = [
  ['configMap.maxSize', 'integer', '3.1.0', '1048576'],
  ['container.image', 'text', '2.3.0'],
  ['container.image.pullPolicy', 'choice', '2.3.0', 'IfNotPresent', { choices: ['Always', 'Never', 'IfNotPresent'] }],
  ['container.image.pullSecrets', 'list', '2.4.0'],
  ['driver.pod.name', 'text', '2.3.0'],
  ['driver.service.publishNotReadyAddresses', 'boolean', '4.3.0', 'false'],
  ['legacy.useReadWriteOnceAccessMode', 'boolean', '3.4.3', 'true', { laterDefaults: { '4.0.0': 'false' } }],
  ['local.dirs.tmpfs', 'boolean', '3.0.0', 'false'],
  ['memoryOverheadFactor', 'number', '2.4.0', '0.1', { least: 0 }],
  ['namespace', 'text', '2.3.0', 'default'],
  ['node.selector.*', 'text', '2.3.0'],
  ['pyspark.pythonVersion', 'choice', '2.4.0', NONE, { choices: ['3'], removedIn: '4.0.0' }],
  ['scheduler.name', 'text', '3.3.0'],
  [ESCALATION, 'boolean', '4.3.0', 'false'],
  ['trust.certificates', 'boolean', '3.2.0', 'false'],
];

const DRIVER: Row[] = [
  ...podRows('executor'),
  ...credentials('driver.mounted.', '2.3.0', false),
  ...credentials('', '2.4.0', true),
  ['allocation.batch.delay', 'duration', '2.3.0', '1s'],
  ['allocation.batch.size', 'integer', '2.3.0', '5', { least: 1, laterDefaults: { '4.0.0': '10', '4.2.0': '20' } }],
  ['allocation.driver.readinessTimeout', 'duration', '3.1.3', '1s'],
  ['allocation.executor.timeout', 'duration', '3.1.0', '600s'],
  ['allocation.maxPendingPods', 'integer', '3.2.0', INT_MAX, { least: 1 }],
  ['allocation.maxPendingPodsPerRp', 'integer', '4.1.0', INT_MAX, { least: 1 }],
  ['allocation.maximum', 'integer', '4.1.0', INT_MAX, { least: 1 }],
  ['allocation.pods.allocator', 'text', '3.3.0', 'direct'],
  ['allocation.recoveryMode.enabled', 'boolean', '4.2.0'],
  ['decommission.script', 'text', '3.2.0', '/opt/decom.sh'],
  ['driver.annotateExitException', 'boolean', '4.1.0', 'false'],
  ['driver.connectionTimeout', 'integer', '3.0.0', '10000'],
  ['driver.master', 'text', '3.0.0', 'https://kubernetes.default.svc'],
  ['driver.ownPersistentVolumeClaim', 'boolean', '3.2.0', 'true'],
  ['driver.requestTimeout', 'integer', '3.0.0', '10000'],
  ['driver.reusePersistentVolumeClaim', 'boolean', '3.2.0', 'true'],
  ['driver.service.deleteOnTermination', 'boolean', '3.2.0', 'true'],
  ['driver.waitToReusePersistentVolumeClaim', 'boolean', '3.4.0', 'false'],
  ['dynamicAllocation.deleteGracePeriod', 'duration', '3.0.0', '5s'],
  ['executor.apiPollingInterval', 'duration', '2.4.0', '30s'],
  ['executor.checkAllContainers', 'boolean', '3.1.0', 'false', { laterDefaults: { '4.0.0': 'true' } }],
  ['executor.decommissionLabel', 'text', '3.3.0'],
  ['executor.decommissionLabelValue', 'text', '3.3.0'],
  ['executor.deleteOnTermination', 'boolean', '3.0.0', 'true'],
  ['executor.deletedExecutorsCacheTimeout', 'duration', '4.1.0', '180s'],
  ['executor.disableConfigMap', 'boolean', '3.2.0', 'false'],
  ['executor.enableApiPolling', 'boolean', '3.4.0', 'true'],
  ['executor.enableApiWatcher', 'boolean', '3.4.0', 'true'],
  ['executor.enablePollingWithResourceVersion', 'boolean', '3.3.0', 'false'],
  ['executor.eventProcessingInterval', 'duration', '2.4.0', '1s'],
  ['executor.hadoopConfigMapName', 'text', '3.0.0'],
  ['executor.minTasksPerExecutorBeforeRolling', 'integer', '3.3.0', '0', { least: 0 }],
  ['executor.missingPodDetectDelta', 'duration', '3.1.1', '30s'],
  ['executor.podDeletionCost', 'integer', '4.2.0'],
  ['executor.podNamePrefix', 'text', '2.3.0'],
  ['executor.pvc.resizeFactor', 'number', '4.2.0', '1.0', { least: Number.MIN_VALUE }],
  ['executor.pvc.resizeInterval', 'duration', '4.2.0', '5min'],
  ['executor.pvc.resizeThreshold', 'number', '4.2.0', '0.5', { least: Number.MIN_VALUE }],
  ['executor.resizeFactor', 'number', '4.2.0', '0.1', { least: Number.MIN_VALUE }],
  ['executor.resizeInterval', 'duration', '4.2.0', '1min'],
  ['executor.resizeThreshold', 'number', '4.2.0', '0.9', { least: Number.MIN_VALUE }],
  ['executor.rollInterval', 'duration', '3.3.0', '0s'],
  ['executor.rollPolicy', 'choice', '3.3.0', 'OUTLIER', { choices: ROLL_POLICIES }],
  ['executor.terminationGracePeriodSeconds', 'duration', '4.1.0', '30s'],
  ['executor.useDriverPodIP', 'boolean', '4.1.0', 'false', { laterDefaults: { '4.3.0': 'true' } }],
  ['executorSnapshotsSubscribersShutdownGracePeriod', 'duration', '3.4.0', '20s'],
  ['jars.avoidDownloadSchemes', 'list', '4.0.0'],
  ['resource.type', 'choice', '2.4.1', NONE, { choices: ['java', 'python', 'r'] }],
  ['submitInDriver', 'boolean', '2.4.0', 'false'],
];

export const KUBERNETES_PROPERTIES: readonly SparkProperty[] = [
  ...rows(PREFIX, 'submit', SUBMIT),
  ...rows(PREFIX, 'both', BOTH),
  ...rows(PREFIX, 'driver', DRIVER),
];
