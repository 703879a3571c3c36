import { Footprint } from '../core/kubernetes/footprint';
import { MEBIBYTE } from '../core/kubernetes/quantity';
import type { PodTemplate } from '../core/kubernetes/types';
import type { PlannedPod, PodPlanner } from '../core/model/engine';
import { Distribution } from '../core/props/distribution';
import { CLIENT_FILE, CONF_DIR, PROPERTIES_FILE, TEMPLATE_DIR } from './build-context';
import { sparkKey } from './conf/openflow-names';
import { fromPropertiesFile } from './conf/properties-file';
import { SparkConf, type SparkRole } from './conf/spark-conf';
import { executorCounts, memoryPlan } from './sizing';
import { asSparkMakesIt, fromTemplateFile } from './spark-made-pod';

/** The driver and the executors, as Spark would size them from the finished files. */
export const plannedPods: PodPlanner = (declared, read) => {
  const text = read(`${CONF_DIR}/${PROPERTIES_FILE}`) ?? read('spark-defaults.conf') ?? '';
  const properties = [...fromPropertiesFile(text)].map(
    ([key, value]) => [sparkKey(key, key.split('.')[0] ?? ''), value] as const,
  );
  const conf = SparkConf.fromText(new Map(properties), Distribution.spark());
  const made = (role: SparkRole): PodTemplate | undefined => {
    const file = read(`${TEMPLATE_DIR}/${role}-pod.json`);
    return file === undefined ? undefined : asSparkMakesIt(file, role, conf, () => {});
  };
  const client = read(`${TEMPLATE_DIR}/${CLIENT_FILE}`);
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
    const memory = { heap, overhead: whole - heap };
    pods.push({ count: 1, max: 1, ...declared, title: 'driver', template: driver, memory });
  }
  if (executor) {
    const { heap, overhead, offHeap, pyspark } = memoryPlan(conf, 'executor');
    const parts = Object.entries({ heap, overhead, 'off-heap': offHeap, Python: pyspark });
    const memory = Object.fromEntries(parts.map(([name, mebibytes]) => [name, mebibytes * MEBIBYTE]));
    pods.push({ title: 'executor', template: executor, count: initial, max, memory });
  }
  return pods;
};
