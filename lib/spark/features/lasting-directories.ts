import type { PodDraft } from '../../core/pod/pod-draft';
import type { SparkBuild } from '../build-context';
import { POD_LOCAL_DIRECTORY } from '../../core/findings/rules';

/** Checkpoints and event logs are of use only if they outlive the pod that wrote them. */
export function checkLastingDirectories({ conf, report }: SparkBuild, driver: PodDraft): void {
  const keys = ['spark.sql.streaming.checkpointLocation', 'spark.history.fs.logDirectory', 'spark.driver.log.dfsDir'];
  if (conf.flag('spark.eventLog.enabled')) keys.push('spark.eventLog.dir');
  // A bare path is on Hadoop's default file system, which these may make a remote one.
  const mayBeRemote = driver.hasEnv('HADOOP_CONF_DIR') || conf.has('spark.hadoop.fs.defaultFS');
  for (const key of keys) {
    const [, scheme, path] = /^(file:(?:\/\/)?)?(\/.*)$/.exec(conf.text(key) ?? '') ?? [];
    if (!path || (!scheme && mayBeRemote)) continue;
    if (driver.keeps(path)) continue;
    const cause = `${conf.placeOf(key)} is ${path}, which is lost with the pod.`;
    report(POD_LOCAL_DIRECTORY, cause, 'Use an object store, or mount a ReadWriteMany claim there.');
  }
}
