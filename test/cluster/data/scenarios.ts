import { join } from 'node:path';
import { Duration, type Chart } from 'cdk8s';
import {
  Checks,
  Delta,
  Distribution,
  FlinkApplication,
  Main,
  S3,
  SparkDefaults,
  SparkJob,
  TextFile,
  Value,
} from 'cdk8s-openflow';
import { lakehouse } from '../../../examples/lakehouse/lakehouse';
import { SHORT_LEASE, small } from '../engines/flink-scenarios';
import { images } from '../rig/versions';
import type { Site } from '../support/deploy';
import { job, smallCluster } from '../support/small-spark';

export const BAKED = images.spark41.replace('/spark:', '/baked/spark:');
export const ROLE_ARN = 'arn:aws:iam::111122223333:role/lake';

type Place = Site & { s3: string };

const bakedCluster = (chart: Chart, site: Site) =>
  smallCluster(chart, { ...site, image: BAKED }, { distribution: Distribution.spark({ baked: true }) });
const withKeys = (endpoint: string) =>
  new S3({ endpoint, accessKey: Value.fromSecret('s3', 'accessKey'), secretKey: Value.fromSecret('s3', 'secretKey') });
const ALONE = { 'spark.master': 'local[2]' };

export function example(chart: Chart, site: Site & Parameters<typeof lakehouse>[1]) {
  const cluster = bakedCluster(chart, site);
  // So that the suite can read the logs and the table without a library for zstd.
  const conf = {
    'spark.eventLog.compress': false,
    'spark.sql.catalog.lake.table-default.write.parquet.compression-codec': 'snappy',
  };
  cluster.with(new SparkDefaults({ executors: { count: 1 }, logging: { driverLogDir: 's3a://lake/logs' }, conf }));
  lakehouse(cluster, site);
  return cluster;
}

/** Everything is downloaded when the pods start. */
export function downloading(chart: Chart, place: Place & { image: string; maven: string; index: string }) {
  const cluster = smallCluster(chart, place);
  cluster.with(withKeys(place.s3), new Delta());
  Checks.of(cluster).acknowledge({ id: 'large-download', reason: 'The repository is on this machine.' });
  new SparkJob(cluster, 'Write', {
    main: job('write_store.py'),
    retries: 0,
    env: { PIP_INDEX_URL: place.index },
    dependencies: {
      mavenMirror: place.maven,
      pyPackages: [join(__dirname, '../jobs/ledger')],
      requirements: TextFile.fromText('requirements.txt', 'inflection==0.5.1\n'),
    },
  });
}

const DELTA_SQL = `CREATE TABLE delta.\`s3://lake/delta\` USING delta AS SELECT id FROM range(100);
SELECT 'total', sum(id) FROM delta.\`s3://lake/delta\``;

export function withRole(chart: Chart, place: Place & { sts: string }) {
  return new SparkJob(bakedCluster(chart, place), 'Role', {
    main: Main.sql(TextFile.fromText('delta.sql', DELTA_SQL)),
    retries: 0,
    conf: { ...ALONE, 'spark.databricks.delta.snapshotPartitions': 1 },
    env: { AWS_ENDPOINT_URL_STS: place.sts },
  }).with(new S3({ endpoint: place.s3, roleArn: ROLE_ARN }), new Delta());
}

export function writeFiles(
  chart: Chart,
  place: Place & { name: string; files: number; conf?: Record<string, string> },
) {
  const script = `from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
spark.range(${place.files * 10}, numPartitions=${place.files}).write.parquet("s3a://lake/${place.name}")
`;
  return new SparkJob(bakedCluster(chart, place), place.name, {
    main: Main.script(TextFile.fromText('write.py', script)),
    retries: 0,
    conf: { ...ALONE, ...place.conf },
  }).with(withKeys(place.s3));
}

export function checkpointing(chart: Chart, place: Place) {
  const cluster = smallCluster(chart, place);
  cluster.with(withKeys(place.s3));
  new FlinkApplication(cluster, 'Numbers', {
    ...small({ ...place, flinkImage: images.flink2 }),
    main: Main.jar('local:///data/numbers.jar', 'Numbers'),
    args: ['/data/numbers', '30000', 'a'],
    highAvailability: { storageDir: 's3://lake/ha' },
    checkpoints: { dir: 's3://lake/checkpoints', interval: Duration.seconds(2) },
    conf: SHORT_LEASE,
  });
}
