import { parse } from 'yaml';
import { readMountedFile } from '../../../core/workload/file-store';
import { Distribution } from '../../../core/props/distribution';
import { Footprint } from '../../../core/kubernetes/footprint';
import type { Manifest, PodTemplate } from '../../../core/kubernetes/types';
import { Labels } from '../../../core/model/labels';
import { MEBIBYTE } from '../../../core/kubernetes/quantity';
import * as flink from '../../../flink/build-context';
import { FlinkConf } from '../../../flink/conf/flink-conf';
import type { FlinkRole } from '../../../flink/conf/keys';
import { memoryOf } from '../../../flink/memory';
import { taskManagerCounts } from '../../../flink/sizing';
import * as spark from '../../../spark/build-context';
import { sparkKey } from '../../../spark/conf/openflow-names';
import { fromPropertiesFile } from '../../../spark/conf/properties-file';
import { SparkConf, type SparkRole } from '../../../spark/conf/spark-conf';
import { executorCounts, memoryPlan } from '../../../spark/sizing';
import { asSparkMakesIt, fromTemplateFile } from '../../../spark/spark-made-pod';

export interface PlannedPod {
  readonly title: string;
  readonly template: PodTemplate;
  readonly count: number;
  /** Which may be `Infinity`. */
  readonly max: number;
  /** The parts of the engine's own container, in bytes. */
  readonly memory: Readonly<Record<string, number>>;
}

export interface PlannedWorkload {
  readonly name: string;
  readonly namespace?: string;
  readonly engine: string;
  /** None where the manifests do not describe them. */
  readonly pods: readonly PlannedPod[];
}

type Read = (path: string) => string | undefined;
interface Spec {
  readonly replicas?: number;
  readonly template?: PodTemplate;
  readonly jobTemplate?: { readonly spec: Spec };
}

const ignore = (): void => {};
const CONTROLLERS = new Set(['Job', 'CronJob', 'StatefulSet', 'Deployment', 'Pod']);

/** Reads the library's workloads back from finished manifests. */
export function workloadsIn(objects: readonly Manifest[]): PlannedWorkload[] {
  const groups = new Map<string, Manifest[]>();
  for (const object of objects) {
    const { namespace, labels } = object.metadata;
    if (!labels?.[Labels.WORKLOAD] || !(CONTROLLERS.has(object.kind) || object.kind === 'ConfigMap')) continue;
    const key = `${namespace}/${labels[Labels.WORKLOAD]}`;
    groups.set(key, [...(groups.get(key) ?? []), object]);
  }
  return [...groups.values()].map((own) => {
    const { namespace, labels = {} } = own[0]?.metadata ?? {};
    const engine = labels[Labels.ENGINE] ?? '';
    return { name: labels[Labels.WORKLOAD] ?? '', namespace, engine, pods: podsOf(engine, own) };
  });
}

function podsOf(engine: string, own: readonly Manifest[]): PlannedPod[] {
  const [controller, files] = [
    own.find(({ kind }) => kind !== 'ConfigMap'),
    own.find(({ kind }) => kind === 'ConfigMap'),
  ];
  const spec = controller?.spec as Spec | undefined;
  const leader =
    controller?.kind === 'Pod' ? (controller as unknown as PodTemplate) : (spec?.jobTemplate?.spec ?? spec)?.template;
  const stored = (files?.data ?? {}) as Record<string, string>;
  const read: Read = (path) => (leader ? readMountedFile(leader, files, path) : stored[path.replace(/.*\//, '')]);
  const count = spec?.replicas || 1;
  const first = leader && { template: leader, count, max: count };
  if (engine === 'spark') return sparkPods(first, read);
  if (engine === 'flink' && first) return flinkPods(first, stored);
  return first ? [{ ...first, title: engine === 'kyuubi' ? 'server' : 'driver', memory: {} }] : [];
}

type Leader = Pick<PlannedPod, 'template' | 'count' | 'max'>;

function sparkPods(declared: Leader | undefined, read: Read): PlannedPod[] {
  const text = read(`${spark.CONF_DIR}/${spark.PROPERTIES_FILE}`) ?? read('spark-defaults.conf') ?? '';
  const properties = [...fromPropertiesFile(text)].map(
    ([key, value]) => [sparkKey(key, key.split('.')[0] ?? ''), value] as const,
  );
  const conf = SparkConf.fromText(new Map(properties), Distribution.spark());
  const made = (role: SparkRole): PodTemplate | undefined => {
    const file = read(`${spark.TEMPLATE_DIR}/${role}-pod.json`);
    return file === undefined ? undefined : asSparkMakesIt(file, role, conf, ignore);
  };
  const client = read(`${spark.TEMPLATE_DIR}/${spark.CLIENT_FILE}`);
  const [driver, executor] = [
    declared?.template ?? (client ? fromTemplateFile(client) : made('driver')),
    made('executor'),
  ];
  const { initial, max } = executorCounts(conf);
  const pods: PlannedPod[] = [];
  if (driver) {
    // A declared driver's overhead is in its pod alone.
    const heap = memoryPlan(conf, 'driver').heap * MEBIBYTE;
    const whole = Footprint.requestsOf({ containers: driver.spec.containers.slice(0, 1) }).amount('memory');
    pods.push({
      count: 1,
      max: 1,
      ...declared,
      title: 'driver',
      template: driver,
      memory: { heap, overhead: whole - heap },
    });
  }
  if (executor) {
    const { heap, overhead, offHeap, pyspark } = memoryPlan(conf, 'executor');
    const parts = Object.entries({ heap, overhead, 'off-heap': offHeap, Python: pyspark });
    const memory = Object.fromEntries(parts.map(([name, mebibytes]) => [name, mebibytes * MEBIBYTE]));
    pods.push({ title: 'executor', template: executor, count: initial, max, memory });
  }
  return pods;
}

function flinkPods(jobManager: Leader, files: Readonly<Record<string, string>>): PlannedPod[] {
  const conf = new FlinkConf(ignore);
  const options = parse(files[flink.CONFIG_FILE] ?? '{}', { schema: 'failsafe' }) as Record<string, string>;
  for (const [key, value] of Object.entries(options)) conf.set(key, value);
  const { initial, max } = taskManagerCounts(conf, conf.text('execution.target') === 'kubernetes-application', ignore);
  const sized = (role: FlinkRole): Pick<PlannedPod, 'title' | 'memory'> => ({
    title: flink.TITLES[role],
    memory: memoryOf(conf, role, role, ignore),
  });
  const template = JSON.parse(files[flink.TEMPLATE_FILE] ?? '') as PodTemplate;
  return [
    { ...jobManager, ...sized('jobmanager') },
    { template, count: initial, max, ...sized('taskmanager') },
  ];
}
