import type { PodTemplate } from '../core/kubernetes/types';
import type { PodPlanner } from '../core/model/engine';
import { CONFIG_FILE, TEMPLATE_FILE, TITLES } from './build-context';
import { FlinkConf } from './conf/flink-conf';
import { memoryOf } from './memory';
import { taskManagerCounts } from './sizing';

/** The JobManager and the TaskManagers, as Flink would size them from the finished files. */
export const plannedPods: PodPlanner = (jobManager, _read, files) => {
  if (!jobManager) return [];
  const ignore = (): void => {};
  const conf = FlinkConf.fromFile(files[CONFIG_FILE] ?? '{}', ignore);
  const { initial, max } = taskManagerCounts(conf, conf.text('execution.target') === 'kubernetes-application', ignore);
  const [title, template] = [TITLES.taskmanager, JSON.parse(files[TEMPLATE_FILE] ?? '') as PodTemplate];
  return [
    { ...jobManager, memory: memoryOf(conf, 'jobmanager', jobManager.title, ignore) },
    { title, template, count: initial, max, memory: memoryOf(conf, 'taskmanager', title, ignore) },
  ];
};
