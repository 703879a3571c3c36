import type { PodDraft } from '../core/pod/pod-draft';
import type { SparkBuild } from './build-context';
import { urisOf } from './features/dependencies';
import { isOfficial } from './official-image';
import { MISSING_FILE_SYSTEM } from './rules';
import { isBelow } from '../core/pod/paths';

const CONNECTORS: readonly (readonly [RegExp, string])[] = [
  [/^s3a$/, 'org.apache.hadoop:hadoop-aws'],
  [/^(abfs|wasb)s?$/, 'org.apache.hadoop:hadoop-azure'],
  [/^gs$/, 'com.google.cloud.bigdataoss:gcs-connector'],
];
const DIRECTORIES = ['spark.eventLog.dir', 'spark.history.fs.logDirectory', 'spark.sql.streaming.checkpointLocation'];

const schemeOf = (uri: string): string => /^(\w+):\/\//.exec(uri)?.[1] ?? '';

/** The official image has no connector for any object store, and Hadoop has no file system called s3. */
export function checkFileSystems(build: SparkBuild, driver: PodDraft): void {
  const { conf, report } = build;
  if (!isOfficial(driver.container.image)) return;
  const directories = DIRECTORIES.map((key) => [conf.placeOf(key), conf.given(key) ?? ''] as const);
  for (const [place, uri] of [...urisOf(build), ...directories]) {
    const scheme = schemeOf(uri);
    if (!/^s3n?$/.test(scheme) || conf.has(`spark.hadoop.fs.${scheme}.impl`) || driver.hasEnv('HADOOP_CONF_DIR'))
      continue;
    report(
      MISSING_FILE_SYSTEM,
      `${place} has the scheme ${scheme}://, for which Hadoop has no file system.`,
      'Write s3a://.',
    );
    return;
  }
  if (mayAddJars(build, driver)) return;
  for (const [place, uri] of urisOf(build)) {
    const connector = CONNECTORS.find(([scheme]) => scheme.test(schemeOf(uri)))?.[1];
    if (!connector) continue;
    const cause = `${place} is on ${schemeOf(uri)}://, and ${driver.container.image} has no connector to fetch it with.`;
    report(MISSING_FILE_SYSTEM, cause, `Add ${connector} to dependencies.packages, or use an image that has it.`);
    return;
  }
}

function mayAddJars({ conf, distribution }: SparkBuild, driver: PodDraft): boolean {
  return (
    ['spark.jars.packages', 'spark.driver.extraClassPath'].some((key) => conf.has(key)) ||
    ['SPARK_EXTRA_CLASSPATH', 'SPARK_DIST_CLASSPATH'].some((name) => driver.hasEnv(name)) ||
    conf.list('spark.jars').some((jar) => /hadoop-|gcs-connector/.test(jar)) ||
    (driver.container.volumeMounts ?? []).some(({ mountPath }) => isBelow(mountPath, `${distribution.home}/jars`))
  );
}
