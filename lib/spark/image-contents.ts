import type { Distribution } from '../core/props/distribution';

const OFFICIAL = /^((index\.)?docker\.io\/)?(apache\/|library\/)?spark(-py|-r)?[:@]/;

/** The Hadoop that each line of Spark is released with. */
const HADOOP: Readonly<Record<string, string>> = {
  '3.4': '3.3.4',
  '3.5': '3.3.4',
  '4.0': '3.4.1',
  '4.1': '3.4.2',
  '4.2': '3.5.0',
  '4.3': '3.5.0',
};

/** The versions in a Spark image. One that is absent is not known. */
export interface ImageContents {
  /** Such as `4.1`. */
  readonly line?: string;
  /** Such as `4.1.2`. */
  readonly spark?: string;
  readonly scala?: string;
  readonly hadoop?: string;
  readonly java?: number;
}

/** Only of this image is it known which jars it has. */
export function isOfficial(image: string | undefined): boolean {
  return OFFICIAL.test(image ?? '');
}

export const lineOf = (version: string | undefined): string | undefined => /^\d+\.\d+/.exec(version ?? '')?.[0];

/** @param isRelease Whether the image is taken to hold Spark as Apache released it. */
export function contentsOf(distribution: Distribution, image: string, isRelease = isOfficial(image)): ImageContents {
  const line = lineOf(distribution.version);
  const isThree = line?.startsWith('3.');
  const taggedScala = /scala[-_]?(2\.1\d)/.exec(image)?.[1] ?? (isRelease && isThree ? '2.12' : undefined);
  const taggedJava = /(?:java|jdk|jre)[-_]?(\d{1,2})\b/.exec(image)?.[1] ?? (isOfficial(image) && isThree ? 11 : NaN);
  return {
    line,
    spark: /^\d+\.\d+\.\d+(-preview\d*)?/.exec(distribution.version ?? '')?.[0],
    scala: distribution.scalaVersion ?? (line && !isThree ? '2.13' : taggedScala),
    hadoop: distribution.hadoopVersion ?? (isRelease ? HADOOP[line ?? ''] : undefined),
    java: distribution.javaVersion ?? (Number(taggedJava) || undefined),
  };
}
