import { INVALID_PROPERTY } from '../core/findings/rules';
import type { SparkBuild } from './build-context';
import { isOfficial } from './official-image';
import { PACKAGE_MISMATCH } from './rules';

const KEY = 'spark.jars.packages';
/** The Hadoop line that each official image holds. */
const HADOOP: Readonly<Record<string, string>> = { '3.4': '3.3', '3.5': '3.3', '4.0': '3.4', '4.1': '3.4' };

const lineOf = (version: string | undefined): string | undefined => /^\d+\.\d+/.exec(version ?? '')?.[0];

/** Such a package resolves without a word, and fails with a NoSuchMethodError when it is first used. */
export function checkPackages({ conf, distribution, pods, report }: SparkBuild): void {
  if (!conf.has(KEY)) return;
  const image = [...pods.values()][0]?.container.image ?? '';
  const spark = lineOf(distribution.version);
  const scala = scalaOf(image, spark);
  const hadoop = isOfficial(image) ? HADOOP[spark ?? ''] : undefined;
  for (const coordinate of conf.list(KEY).filter((each) => !each.includes('${'))) {
    const subject = `${conf.placeOf(KEY)} has ${coordinate}`;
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
    // Iceberg and Hudi name the Spark line in the artifact.
    const named = /^(?:iceberg-spark(?:-runtime|-extensions)?-|hudi-spark)(\d\.\d)\b/.exec(
      artifact.replace('_', '-'),
    )?.[1];
    compare('Spark', group === 'org.apache.spark' ? lineOf(version) : named, spark);
    if (group === 'org.apache.hadoop') compare('Hadoop', lineOf(version), hadoop);
  }
}

function scalaOf(image: string, spark: string | undefined): string | undefined {
  if (spark?.startsWith('4.')) return '2.13';
  return /scala[-_]?(2\.1\d)/.exec(image)?.[1] ?? (isOfficial(image) && spark?.startsWith('3.') ? '2.12' : undefined);
}
