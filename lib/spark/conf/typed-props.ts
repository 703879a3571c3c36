import { literal } from '../../core/kubernetes/expansion';
import { nameOf, type NameRef } from '../../core/kubernetes/types';
import { CARRIED_DIR } from '../../core/props/main';
import type { PodOptions } from '../../core/props/pod-options';
import type { TextFile } from '../../core/props/text-file';
import type { ConfValue } from '../../core/props/value';
import { DEPENDENCY_KEYS } from '../props/application';
import type { DriverOptions } from '../props/driver';
import type { ExecutorOptions } from '../props/executors';
import type { RoleOptions } from '../props/role';
import type { Layer } from '../props/spark-options';
import { sparkVariable } from './openflow-names';
import { envPrefix, K8S, type SparkRole } from './spark-conf';
import { sparkDuration, sparkSize } from './units';

/** Takes one typed prop as the property that means the same. An unset prop is skipped. */
export type Put = (prop: string, key: string, value: ConfValue | undefined) => void;

/** Stands for both roles in a key, where Spark has no shared form of it. */
export const EITHER_ROLE = '<role>';

export const RPC_SECRET_DIR = '/mnt/secrets/rpc';
export const KEYTAB_DIR = '/mnt/secrets/kerberos-keytab';

/** Typed props become properties before anything reads them, so the two forms cannot drift apart. */
export function putTypedProps(layer: Layer, put: Put): void {
  const within =
    (prefix: string): Put =>
    (prop, key, value) =>
      put(`${prefix}.${prop}`, key, value);
  put('image', `${K8S}.container.image`, layer.image);
  put('imagePullPolicy', `${K8S}.container.image.pullPolicy`, layer.imagePullPolicy);
  put('imagePullSecrets', `${K8S}.container.image.pullSecrets`, layer.imagePullSecrets?.map(nameOf).join(','));
  put('appName', 'spark.app.name', layer.appName);
  putPodOptions(layer, undefined, put);
  if (layer.driver) putDriver(layer.driver, within('driver'));
  if (layer.executors) putExecutors(layer.executors, within('executors'));
  putApplication(layer, put);
}

function putEach(put: Put, prop: string, prefix: string, map: Readonly<Record<string, ConfValue>> | undefined): void {
  for (const [name, value] of Object.entries(map ?? {})) put(`${prop}.${name}`, prefix + name, value);
}

function optionalName(ref: NameRef | undefined): string | undefined {
  return ref === undefined ? undefined : nameOf(ref);
}

function putPodOptions(options: PodOptions, role: SparkRole | undefined, put: Put): void {
  const shared = role ? `${K8S}.${role}` : K8S;
  putEach(put, 'nodeSelector', `${shared}.node.selector.`, options.nodeSelector);
  put('schedulerName', `${shared}.scheduler.name`, options.schedulerName);
  putEach(put, 'labels', `${K8S}.${role ?? EITHER_ROLE}.label.`, options.labels);
  putEach(put, 'annotations', `${K8S}.${role ?? EITHER_ROLE}.annotation.`, options.annotations);
  for (const [name, value] of Object.entries(options.env ?? {})) {
    put(`env.${name}`, (role ? envPrefix(role) : `${EITHER_ROLE}.env.`) + sparkVariable(name), value);
  }
}

/** Quoted as Spark splits them. An executor's options travel in variables, which the kubelet expands. */
function javaOptions(options: readonly string[] | undefined, role: SparkRole): string | undefined {
  const quoted = options?.map((option) => (/[\s'"\\]/.test(option) ? `"${option.replace(/["\\]/g, '\\$&')}"` : option));
  return quoted?.map((option) => (role === 'executor' ? literal(option) : option)).join(' ');
}

function putRole(options: RoleOptions, role: SparkRole, put: Put): void {
  putPodOptions(options, role, put);
  put('cores', `spark.${role}.cores`, options.cores);
  put('cpuRequest', `${K8S}.${role}.request.cores`, options.cpuRequest);
  put('cpuLimit', `${K8S}.${role}.limit.cores`, options.cpuLimit);
  put('memory', `spark.${role}.memory`, sparkSize(options.memory));
  put('memoryOverhead', `spark.${role}.memoryOverhead`, sparkSize(options.memoryOverhead));
  put('memoryOverheadFactor', `spark.${role}.memoryOverheadFactor`, options.memoryOverheadFactor);
  put('image', `${K8S}.${role}.container.image`, options.image);
  put('javaOptions', `spark.${role}.extraJavaOptions`, javaOptions(options.javaOptions, role));
  put('serviceAccount', `${K8S}.authenticate.${role}.serviceAccountName`, optionalName(options.serviceAccount));
  put('podTemplateFile', `${K8S}.${role}.podTemplateFile`, options.podTemplateFile);
  put('podTemplateContainerName', `${K8S}.${role}.podTemplateContainerName`, options.podTemplateContainerName);
  put('featureSteps', `${K8S}.${role}.pod.featureSteps`, options.featureSteps?.join(','));
  for (const [name, device] of Object.entries(options.resources ?? {})) {
    putEach(put, `resources.${name}`, `spark.${role}.resource.${name}.`, { ...device });
  }
}

function putDriver(driver: DriverOptions, put: Put): void {
  putRole(driver, 'driver', put);
  const prefix = `${K8S}.driver.service`;
  putEach(put, 'service.labels', `${prefix}.label.`, driver.service?.labels);
  putEach(put, 'service.annotations', `${prefix}.annotation.`, driver.service?.annotations);
  put('service.ipFamilies', `${prefix}.ipFamilies`, driver.service?.ipFamilies?.join(','));
  put('service.ipFamilyPolicy', `${prefix}.ipFamilyPolicy`, driver.service?.ipFamilyPolicy);
}

function putExecutors(executors: ExecutorOptions, put: Put): void {
  putRole(executors, 'executor', put);
  const { allocation, claims, keepEnded } = executors;
  const dynamic = executors.dynamicAllocation || undefined;
  const decommission = executors.decommission || undefined;
  put('count', 'spark.executor.instances', executors.count);
  put('offHeapMemory', 'spark.memory.offHeap.enabled', executors.offHeapMemory && true);
  put('offHeapMemory', 'spark.memory.offHeap.size', sparkSize(executors.offHeapMemory));
  put('pysparkMemory', 'spark.executor.pyspark.memory', sparkSize(executors.pysparkMemory));
  put('keepEnded', `${K8S}.executor.deleteOnTermination`, keepEnded === undefined ? undefined : !keepEnded);
  put('gracePeriod', `${K8S}.executor.terminationGracePeriodSeconds`, sparkDuration(executors.gracePeriod));

  const scaling = 'spark.dynamicAllocation';
  put('dynamicAllocation', `${scaling}.enabled`, executors.dynamicAllocation && true);
  put('dynamicAllocation.min', `${scaling}.minExecutors`, dynamic?.min);
  put('dynamicAllocation.max', `${scaling}.maxExecutors`, dynamic?.max);
  put('dynamicAllocation.initial', `${scaling}.initialExecutors`, dynamic?.initial);
  put('dynamicAllocation.idleTimeout', `${scaling}.executorIdleTimeout`, sparkDuration(dynamic?.idleTimeout));
  put('dynamicAllocation.shuffleTimeout', `${scaling}.shuffleTracking.timeout`, sparkDuration(dynamic?.shuffleTimeout));

  put('decommission', 'spark.decommission.enabled', executors.decommission && true);
  put('decommission', 'spark.storage.decommission.enabled', executors.decommission && true);
  put('decommission.fallbackPath', 'spark.storage.decommission.fallbackStorage.path', decommission?.fallbackPath);
  put('decommission.script', `${K8S}.decommission.script`, decommission?.script);
  put('decommission.label', `${K8S}.executor.decommissionLabel`, decommission?.label);
  put('decommission.labelValue', `${K8S}.executor.decommissionLabelValue`, decommission?.labelValue);

  put('allocation.allocator', `${K8S}.allocation.pods.allocator`, allocation?.allocator);
  put('allocation.batchSize', `${K8S}.allocation.batch.size`, allocation?.batchSize);
  put('allocation.batchDelay', `${K8S}.allocation.batch.delay`, sparkDuration(allocation?.batchDelay));
  put('allocation.maxPending', `${K8S}.allocation.maxPendingPods`, allocation?.maxPending);

  put('claims.ownedByDriver', `${K8S}.driver.ownPersistentVolumeClaim`, claims?.ownedByDriver);
  put('claims.reuse', `${K8S}.driver.reusePersistentVolumeClaim`, claims?.reuse);
  put('claims.waitToReuse', `${K8S}.driver.waitToReusePersistentVolumeClaim`, claims?.waitToReuse);
}

function uris(items: readonly (string | TextFile)[] | undefined): string | undefined {
  return items?.map((item) => (typeof item === 'string' ? item : `file://${CARRIED_DIR}/${item.name}`)).join(',');
}

function putApplication(
  { dependencies, scratch, hadoop, kerberos, rpc, logging, eventLog, ui }: Layer,
  put: Put,
): void {
  for (const [list, key] of Object.entries(DEPENDENCY_KEYS))
    put(`dependencies.${list}`, key, uris(dependencies?.[list as keyof typeof DEPENDENCY_KEYS]));
  put('scratch.inMemory', `${K8S}.local.dirs.tmpfs`, scratch?.inMemory);

  put('hadoop.configMap', `${K8S}.hadoop.configMapName`, optionalName(hadoop?.configMap));
  putEach(put, 'hadoop.conf', 'spark.hadoop.', hadoop?.conf);

  const keytab = kerberos?.keytab?.valueFrom?.secretKeyRef;
  const tokens = kerberos?.tokens?.valueFrom?.secretKeyRef;
  put('kerberos.krb5ConfigMap', `${K8S}.kerberos.krb5.configMapName`, optionalName(kerberos?.krb5ConfigMap));
  put('kerberos.principal', 'spark.kerberos.principal', kerberos?.principal);
  put('kerberos.keytab', 'spark.kerberos.keytab', keytab && `local://${KEYTAB_DIR}/${keytab.key}`);
  put('kerberos.tokens', `${K8S}.kerberos.tokenSecret.name`, tokens?.name);
  put('kerberos.tokens', `${K8S}.kerberos.tokenSecret.itemKey`, tokens?.key);

  put('rpc', 'spark.authenticate', rpc && true);
  put(
    'rpc.secret',
    'spark.authenticate.secret.file',
    rpc && `${RPC_SECRET_DIR}/${rpc.secret.valueFrom?.secretKeyRef?.key}`,
  );
  put('rpc.encrypt', 'spark.network.crypto.enabled', rpc && (rpc.encrypt ?? true));
  put('rpc.encryptScratch', 'spark.io.encryption.enabled', rpc?.encryptScratch);

  put('logging.level', 'spark.log.level', logging?.level);
  put('logging.executorLogUrl', 'spark.ui.custom.executor.log.url', logging?.executorLogUrl);
  put('logging.driverLogDir', 'spark.driver.log.persistToDfs.enabled', logging?.driverLogDir ? true : undefined);
  put('logging.driverLogDir', 'spark.driver.log.dfsDir', logging?.driverLogDir);
  put('eventLog', 'spark.eventLog.enabled', eventLog && true);
  put('eventLog.dir', 'spark.eventLog.dir', eventLog ? eventLog.dir : undefined);
  put('eventLog.compress', 'spark.eventLog.compress', eventLog ? eventLog.compress : undefined);
  put('ui.enabled', 'spark.ui.enabled', ui?.enabled);
  put('ui.port', 'spark.ui.port', ui?.port);
}
