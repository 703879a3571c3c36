// Which jar serves which scheme or class, for which Spark. The connections and the checks both read this.
import type { Jar } from '../core/model/jar';
import { lineOf, type ImageContents } from './image-contents';

type Versions = Required<Omit<ImageContents, 'java'>> & Pick<ImageContents, 'java'>;

export interface Connector {
  /** The mixin that sets it up. */
  readonly mixin: string;
  /** Matches a package or a jar's name that brings it. */
  readonly artifact: RegExp;
  /** Matches a property's value, or a URI, that needs it. */
  readonly inSetting: RegExp;
  /** Matches an argument, a variable or a script that needs it, and that nothing but Spark would read so. */
  readonly inCode?: RegExp;
  /** All that it needs beyond Spark's own jars. A version of `?` is not known, and the user has to give it. */
  jars(versions: Versions): Jar[];
}

const UNKNOWN = '?';
const jars = (...coordinates: string[]): Jar[] => coordinates.map((coordinate) => ({ coordinate }));
const pick = (table: Readonly<Record<string, string>>, key: string): string => table[key] ?? UNKNOWN;

export const isUnknown = ({ coordinate }: Jar): boolean => coordinate.split(':')[2] === UNKNOWN;
export const AWS_BUNDLE = /^(software\.amazon\.awssdk:bundle|com\.amazonaws:aws-java-sdk-bundle):/;
/** Hadoop 3.4 moved to version 2 of AWS's SDK, whose classes have other names. */
export const hasAwsSdk1 = (hadoop: string | undefined): boolean => /^3\.[0-3]\./.test(hadoop ?? '');

function awsSdk(hadoop: string): Jar[] {
  if (hasAwsSdk1(hadoop)) {
    return jars(`com.amazonaws:aws-java-sdk-bundle:${pick({ '3.3.4': '1.12.262', '3.3.6': '1.12.367' }, hadoop)}`);
  }
  const bundle = pick({ '3.4.1': '2.24.6', '3.4.2': '2.29.52', '3.5.0': '2.35.4' }, hadoop);
  const accelerator = pick({ '3.4.2': '1.3.0', '3.5.0': '1.3.1' }, hadoop);
  return jars(
    `software.amazon.awssdk:bundle:${bundle}`,
    ...(/^3\.4\.[01]\b/.test(hadoop)
      ? []
      : [`software.amazon.s3.analyticsaccelerator:analyticsaccelerator-s3:${accelerator}`]),
  );
}

function delta({ line, scala }: Versions): Jar[] {
  if (line === '3.4') return jars(`io.delta:delta-core_${scala}:2.4.0`, 'io.delta:delta-storage:2.4.0');
  if (line === '3.5') return jars(`io.delta:delta-spark_${scala}:3.3.3`, 'io.delta:delta-storage:3.3.3');
  if (!/^4\.[012]$/.test(line)) return jars(`io.delta:delta-spark_${line}_${scala}:${UNKNOWN}`);
  const parts = [`spark_${line}_${scala}`, 'storage', 'kernel-api', 'kernel-defaults', 'kernel-unitycatalog'];
  return jars(
    ...parts.map((part) => `io.delta:delta-${part}:4.4.1`),
    ...['client', 'hadoop'].map((part) => `io.unitycatalog:unitycatalog-${part}:0.6.0`),
  ).map((jar, index) => ({ ...jar, implied: index > 0 }));
}

function icebergFor({ line, scala, java = 11 }: Versions): string {
  const forThree = scala === '2.12' && java < 17 ? '1.10.2' : '1.11.0';
  return pick({ '3.5': forThree, '4.0': '1.11.0', '4.1': '1.11.0' }, line);
}

function kafka({ line, spark, scala }: Versions): Jar[] {
  const clients = { '3.4': '3.3.2', '3.5': '3.4.1', '4.0': '3.9.1', '4.1': '3.9.1', '4.2': '3.9.2', '4.3': '3.9.2' };
  const pool = { '3.4': '2.11.1', '3.5': '2.11.1', '4.0': '2.12.0', '4.1': '2.12.1', '4.2': '2.13.1', '4.3': '2.13.1' };
  return jars(
    ...['sql', 'token-provider'].map((part) => `org.apache.spark:spark-${part}-kafka-0-10_${scala}:${spark}`),
    `org.apache.kafka:kafka-clients:${pick(clients, line)}`,
    `org.apache.commons:commons-pool2:${pick(pool, line)}`,
  );
}

export const JDBC_DRIVERS = {
  postgresql: 'org.postgresql:postgresql:42.7.15',
  mysql: 'com.mysql:mysql-connector-j:9.4.0',
} as const;

export const CONNECTORS = {
  s3a: {
    mixin: 'S3',
    artifact: /hadoop-aws|hadoop-cloud[^/]*:/,
    inSetting: /^s3a:\/\/|\.fs\.s3a\.S3AFileSystem$/,
    inCode: /(^|["'=])s3a:\/\//,
    jars: ({ hadoop }) => [...jars(`org.apache.hadoop:hadoop-aws:${hadoop}`), ...awsSdk(hadoop)],
  },
  committers: {
    mixin: 'S3',
    artifact: /spark-hadoop-cloud/,
    inSetting: /^org\.apache\.spark\.internal\.io\.cloud\./,
    // Its dependencies are the connectors of every cloud.
    jars: ({ spark, scala }) => [{ coordinate: `org.apache.spark:spark-hadoop-cloud_${scala}:${spark}`, alone: true }],
  },
  gcs: {
    mixin: 'Gcs',
    artifact: /gcs-connector|hadoop-gcp|hadoop-cloud[^/]*:/,
    inSetting: /^gs:\/\/|^com\.google\.cloud\.hadoop\./,
    jars: () => [{ coordinate: 'com.google.cloud.bigdataoss:gcs-connector:hadoop3-2.2.28:shaded', alone: true }],
  },
  azure: {
    mixin: 'Azure',
    artifact: /hadoop-azure|hadoop-cloud[^/]*:/,
    inSetting: /^(abfs|wasb)s?:\/\/|^org\.apache\.hadoop\.fs\.azure/,
    jars: ({ hadoop }) => jars(`org.apache.hadoop:hadoop-azure:${hadoop}`),
  },
  iceberg: {
    mixin: 'Iceberg',
    artifact: /iceberg-spark/,
    inSetting: /\borg\.apache\.iceberg\.spark\./,
    jars: (image) => jars(`org.apache.iceberg:iceberg-spark-runtime-${image.line}_${image.scala}:${icebergFor(image)}`),
  },
  icebergAws: {
    mixin: 'S3 and Iceberg',
    artifact: /iceberg-aws-bundle|awssdk[:/]|\/bundle-2\.|hadoop-aws[-:]3\.[4-9]/,
    inSetting: /^org\.apache\.iceberg\.aws\./,
    jars: (image) => jars(`org.apache.iceberg:iceberg-aws-bundle:${pick({ '1.11.0': '1.11.0' }, icebergFor(image))}`),
  },
  delta: {
    mixin: 'Delta',
    artifact: /delta-(spark|core)/,
    inSetting: /\bio\.delta\.sql\.|^org\.apache\.spark\.sql\.delta\./,
    inCode: /\.format\(["']delta["']\)|\bUSING\s+(delta|DELTA)\b/,
    jars: delta,
  },
  kafka: {
    mixin: 'Kafka',
    artifact: /spark-sql-kafka/,
    inSetting: /^org\.apache\.spark\.sql\.kafka010\./,
    inCode: /\.format\(["']kafka["']\)/,
    jars: kafka,
  },
  postgresql: {
    mixin: 'Iceberg',
    artifact: /postgres/,
    inSetting: /^jdbc:postgresql:|^org\.postgresql\./,
    jars: () => jars(JDBC_DRIVERS.postgresql),
  },
  mysql: {
    mixin: 'Iceberg',
    artifact: /mysql|mariadb/,
    inSetting: /^jdbc:mysql:|^com\.mysql\./,
    jars: () => jars(JDBC_DRIVERS.mysql),
  },
} as const satisfies Record<string, Connector>;

/** The jars of a connector, if enough is known of the image to choose them. */
export function jarsOf(connector: Connector, { line, spark, scala, hadoop, java }: ImageContents): Jar[] | undefined {
  if (!line || !spark || !scala) return undefined;
  return connector.jars({ line, spark, scala, java, hadoop: hadoop ?? UNKNOWN });
}

/** The oldest Java that can load a package, where that is newer than some Spark images have. */
export function javaNeededBy(coordinate: string): number | undefined {
  const [group, artifact, version] = coordinate.split(':');
  const [major = 0, minor = 0] = (lineOf(version) ?? '').split('.').map(Number);
  if (group === 'org.apache.iceberg') return major > 1 || minor >= 11 ? 17 : major === 1 && minor >= 7 ? 11 : undefined;
  if (group === 'io.delta' && major >= 4) return 17;
  return artifact === 'kafka-clients' && major >= 4 ? 11 : undefined;
}
