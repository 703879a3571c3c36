import type { ResourceRequirements } from 'kubernetes-types/core/v1';
import { unlessEmpty } from '../core/util/json';
import { Language } from '../core/props/main';
import type { OpenFilesEstimate, WorkerPlan } from '../core/model/types';
import { K8S, type SparkConf, type SparkRole } from './conf/spark-conf';

export const MIN_HEAP = 450;
const INT_MAX = 2 ** 31 - 1;

/** How the memory of one Spark container adds up, in MiB. */
export interface MemoryPlan {
  readonly heap: number;
  readonly overhead: number;
  /** What the overhead would be if it were not given. */
  readonly defaultOverhead: number;
  readonly offHeap: number;
  readonly pyspark: number;
  readonly total: number;
}

export function memoryPlan(
  conf: SparkConf,
  role: SparkRole,
  heap = conf.mebibytes(`spark.${role}.memory`) ?? 0,
): MemoryPlan {
  const factorKey = `spark.${role}.memoryOverheadFactor`;
  const factor = conf.number(conf.has(factorKey) ? factorKey : `${K8S}.memoryOverheadFactor`) ?? 0;
  const defaultOverhead = Math.max(Math.trunc(factor * heap), conf.mebibytes(`spark.${role}.minMemoryOverhead`) ?? 0);
  const overhead = conf.mebibytes(`spark.${role}.memoryOverhead`) ?? defaultOverhead;
  const added = (key: string, applies: boolean): number =>
    role === 'executor' && applies ? (conf.mebibytes(key) ?? 0) : 0;
  const offHeap = added('spark.memory.offHeap.size', conf.flag('spark.memory.offHeap.enabled'));
  const pyspark = added('spark.executor.pyspark.memory', conf.text(`${K8S}.resource.type`) === Language.PYTHON);
  return { heap, overhead, defaultOverhead, offHeap, pyspark, total: heap + overhead + offHeap + pyspark };
}

/** The largest heap whose container stays within so many MiB, if Spark can start with one. */
export function heapWithin(conf: SparkConf, role: SparkRole, mebibytes: number): number | undefined {
  let [fits, tooLarge] = [0, mebibytes + 1];
  while (tooLarge - fits > 1) {
    const heap = Math.floor((fits + tooLarge) / 2);
    if (memoryPlan(conf, role, heap).total <= mebibytes) fits = heap;
    else tooLarge = heap;
  }
  return fits >= MIN_HEAP ? fits : undefined;
}

/** The names of a role's devices, such as `gpu`. */
export function deviceNames(conf: SparkConf, role: SparkRole): string[] {
  return [...new Set(conf.under(`spark.${role}.resource.`).map(([rest]) => rest.split('.')[0] ?? ''))];
}

/** The requests and limits that Spark gives its container. */
export function containerResources(conf: SparkConf, role: SparkRole): ResourceRequirements {
  const memory = `${memoryPlan(conf, role).total}Mi`;
  const cpu = conf.text(`${K8S}.${role}.request.cores`) ?? conf.text(`spark.${role}.cores`) ?? '1';
  const cpuLimit = conf.text(`${K8S}.${role}.limit.cores`);
  const limits: Record<string, string> = { memory, ...(cpuLimit && { cpu: cpuLimit }) };
  for (const name of deviceNames(conf, role)) {
    const [vendor, amount] = ['vendor', 'amount'].map((field) => conf.given(`spark.${role}.resource.${name}.${field}`));
    if (vendor && amount) limits[`${vendor}/${name}`] = amount;
  }
  return { requests: { cpu, memory }, limits: unlessEmpty(limits) };
}

export function isDriverOnly(conf: SparkConf): boolean {
  return conf.text(`${K8S}.driver.master`)?.startsWith('local') ?? false;
}

export function executorCounts(conf: SparkConf): Omit<WorkerPlan, 'extra'> {
  if (isDriverOnly(conf)) return { initial: 0, max: 0 };
  const instances = conf.number('spark.executor.instances');
  if (!conf.flag('spark.dynamicAllocation.enabled')) return { initial: instances ?? 2, max: instances ?? 2 };
  const bound = (name: string): number => conf.number(`spark.dynamicAllocation.${name}Executors`) ?? 0;
  return {
    initial: Math.max(instances ?? 0, bound('min'), bound('initial')),
    max: bound('max') === INT_MAX ? Infinity : bound('max'),
  };
}

/** Jars, sockets and logs: a JVM with Spark's class path holds a few hundred before its first task. */
const IDLE_OPEN_FILES = 1024;

/** An upper bound, in which each running task has a file open for every partition. */
export function openFilesNeeded(conf: SparkConf): OpenFilesEstimate {
  const cores = Number(conf.text(isDriverOnly(conf) ? 'spark.driver.cores' : 'spark.executor.cores')) || 1;
  const keys = ['spark.default.parallelism', 'spark.sql.adaptive.coalescePartitions.initialPartitionNum'];
  const counts = [conf.given('spark.sql.shuffle.partitions') ?? 200, ...keys.map((key) => conf.given(key))];
  const partitions = Math.max(...counts.map((count) => Number(count) || 0));
  return {
    count: IDLE_OPEN_FILES + cores * partitions,
    reason: `It has ${cores} ${cores === 1 ? 'core' : 'cores'} and ${partitions} shuffle partitions`,
  };
}
