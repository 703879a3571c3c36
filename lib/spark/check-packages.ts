import { INVALID_PROPERTY } from '../core/findings/rules';
import type { Jar } from '../core/model/jar';
import type { SparkBuild } from './build-context';
import { hasAwsSdk1, javaNeededBy } from './connectors';
import { contentsOf, lineOf } from './image-contents';
import { JAVA_TOO_OLD, PACKAGE_MISMATCH } from './rules';

const KEY = 'spark.jars.packages';

/** Such a package resolves without a word, and fails with a NoSuchMethodError when it is first used. */
export function checkPackages({ conf, distribution, pods, report }: SparkBuild, ofConnections: readonly Jar[]): void {
  const image = [...pods.values()][0]?.container.image ?? '';
  const provider = 'spark.hadoop.fs.s3a.aws.credentials.provider';
  if (!conf.has(KEY) && !conf.has(provider) && ofConnections.length === 0) return;
  const { line: spark, scala, hadoop, java } = contentsOf(distribution, image);
  // Hadoop 3.4 still maps the common classes of SDK 1 to their successors.
  if (hasAwsSdk1(hadoop) && conf.given(provider)?.includes('software.amazon.')) {
    const cause = `${conf.placeOf(provider)} names a class of AWS's SDK 2, and Hadoop ${hadoop} uses SDK 1.`;
    report(PACKAGE_MISMATCH, cause, 'Name its counterpart in com.amazonaws.auth, or apply the S3 mixin.');
  }
  const packages = new Map([
    ...ofConnections.map(({ coordinate }) => [coordinate.split(':', 3).join(':'), 'A connection'] as const),
    ...conf.list(KEY).map((coordinate) => [coordinate, conf.placeOf(KEY)] as const),
  ]);
  for (const [coordinate, place] of packages) {
    if (coordinate.includes('${')) continue;
    const subject = `${place} has ${coordinate}`;
    const parts = coordinate.split(/[:/]/);
    const [group, artifact = '', version] = parts;
    if (parts.length !== 3 || parts.includes('')) {
      report(INVALID_PROPERTY, `${subject}, which Spark refuses.`, 'Write it as group:artifact:version.');
      continue;
    }
    const compare = (what: string, built: string | undefined, has: string | undefined): void => {
      if (!built || !has || built === has) return;
      const cause = `${subject}, which is for ${what} ${built}, and the image has ${has}.`;
      report(PACKAGE_MISMATCH, cause, `Use its build for ${what} ${has}.`);
    };
    compare('Scala', /_(2\.1\d)$/.exec(artifact)?.[1], scala);
    compare('Spark', sparkLineOf(group, artifact, lineOf(version)), spark);
    if (group === 'org.apache.hadoop') compare('Hadoop', lineOf(version), lineOf(hadoop));
    const needed = javaNeededBy(coordinate);
    if (java && needed && java < needed) {
      report(
        JAVA_TOO_OLD,
        `${subject}, which needs Java ${needed}, and ${image} has Java ${java}.`,
        `Use an image with Java ${needed}, whose official tags have "java${needed}" in them, or an older version of the package.`,
      );
    }
  }
}

/** The line of Spark that a package was built for, where its name or its version tells. */
function sparkLineOf(group: string | undefined, artifact: string, line = ''): string | undefined {
  if (group === 'org.apache.spark') return line;
  const named = /^(?:iceberg-spark(?:-runtime|-extensions)?-|hudi-spark|delta-spark_)([3-9]\.\d)(?!\d)/.exec(artifact);
  if (named || !/^delta-(core|spark)_/.test(artifact)) return named?.[1];
  return (
    { '2.1': '3.3', '2.2': '3.3', '2.3': '3.3', '2.4': '3.4', '4.0': '4.0' }[line] ??
    (/^3\.[1-9]/.test(line) ? '3.5' : undefined)
  );
}
