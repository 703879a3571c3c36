import { reportInto, type Fault } from './finding';
import * as is from './shape';

/** How an image differs from the official one. */
export interface DistributionOptions {
  /**
   * The engine's version, such as `4.1.2`. Properties are checked against it.
   * @default - that in the image's name; failing that, no property is too new or too old
   */
  readonly version?: string;
  /** @default '/opt/spark' */
  readonly home?: string;
  /**
   * The script that starts a driver or an executor.
   * @default '/opt/entrypoint.sh'
   */
  readonly entrypoint?: string;
  /** @default - `work-dir` under `home` */
  readonly workDir?: string;
  /**
   * The image's user.
   * @default 185
   */
  readonly uid?: number;
  /** @default - the same as `uid` */
  readonly gid?: number;
  /**
   * The first word of the properties that a rebranded build reads.
   * @default 'spark'
   */
  readonly propertyPrefix?: string;
}

const OPTIONS = is.struct<DistributionOptions>({
  version: is.matching('a version, such as 4.1.2', (value) => is.isText(value) && /^\d+\.\d+/.test(value)),
  home: is.absolutePath,
  entrypoint: is.absolutePath,
  workDir: is.absolutePath,
  uid: is.whole(0),
  gid: is.whole(0),
  propertyPrefix: is.matching('one word, such as spark', (value) => is.isText(value) && /^\w+$/.test(value)),
});

// A tag counts only on an image that is Spark itself, or after the word: `etl:2.1.0` is not Spark 2.1.
// 2.11 to 2.13 are versions of Scala.
const SPARK_IMAGE_VERSION = /(?:^|\/)(?:py)?spark(?:-py|-r)?:v?(\d+\.\d+(?:\.\d+)?)/i;
const SPARK_TAG_VERSION = /:[^/]*spark[-_]?(?:2\.1[123]-)?(?!2\.1[123]\b)(\d+\.\d+(?:\.\d+)?)[^/]*$/i;

/** What the library must know about an image: its engine's version, its paths and its user. */
export class Distribution {
  /** Apache Spark's official image, or a build that differs from it as `options` say. */
  static spark(options: DistributionOptions = {}): Distribution {
    return new Distribution(options);
  }

  /** The official layout, with the version that the image's name shows. This is the default. */
  static fromSparkImage(image: string): Distribution {
    return new Distribution({ version: (SPARK_TAG_VERSION.exec(image) ?? SPARK_IMAGE_VERSION.exec(image))?.[1] });
  }

  readonly version?: string;
  readonly home: string;
  readonly entrypoint: string;
  readonly workDir: string;
  readonly uid: number;
  readonly gid: number;
  readonly propertyPrefix: string;
  /** @internal */
  readonly _faults: Fault[] = [];

  private constructor(given: DistributionOptions) {
    const options = is.checked(given, OPTIONS, reportInto(this._faults));
    this.version = options.version;
    this.home = options.home ?? '/opt/spark';
    this.entrypoint = options.entrypoint ?? '/opt/entrypoint.sh';
    this.workDir = options.workDir ?? `${this.home}/work-dir`;
    this.uid = options.uid ?? 185;
    this.gid = options.gid ?? this.uid;
    this.propertyPrefix = options.propertyPrefix ?? 'spark';
  }

  /** Whether the version is known, and older than this one. A version without a patch counts as its newest. */
  isOlderThan(version: string): boolean {
    const own = this.version?.match(/^(\d+)\.(\d+)(?:\.(\d+))?/);
    if (!own) return false;
    const difference = version
      .split('.')
      .map((part, index) => Number(own[index + 1] ?? Infinity) - Number(part))
      .find((each) => each !== 0);
    return (difference ?? 0) < 0;
  }
}

export const distribution = is.made(Distribution, "a Distribution, such as Distribution.spark({ version: '4.1.2' })");
