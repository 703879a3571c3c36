import { join } from 'node:path';
import { Iceberg, IcebergCatalog, Kafka, Main, S3, ScheduledSparkJob, ScheduledTime } from 'cdk8s-openflow';
import { Parameter, SparkHistoryServer, StreamingSparkJob, Value, type OpenflowCluster } from 'cdk8s-openflow';

/** Orders go from Kafka into an Iceberg table on S3, and a nightly job totals them by region. */
export function lakehouse(cluster: OpenflowCluster, at: { s3: string; kafka: string; database: string }): void {
  const secret = (key: string): Value => Value.fromSecret('lakehouse', key);
  cluster.with(
    new S3({ endpoint: at.s3, accessKey: secret('s3-access-key'), secretKey: secret('s3-secret-key') }),
    new Iceberg({
      name: 'lake',
      catalog: IcebergCatalog.jdbc({ url: at.database, user: 'iceberg', password: secret('database-password') }),
      warehouse: 's3a://lake/warehouse',
    }),
  );

  new StreamingSparkJob(cluster, 'Ingest', {
    main: Main.script(join(__dirname, 'ingest.py')),
    checkpointDir: 's3a://lake/checkpoints',
  }).with(
    new Kafka({
      bootstrapServers: at.kafka,
      tls: { ca: secret('kafka-ca') },
      sasl: { username: 'ingest', password: secret('kafka-password') },
    }),
  );

  const day = Parameter.date('day', { default: ScheduledTime.date({ daysBefore: 1 }) });
  new ScheduledSparkJob(cluster, 'Totals', {
    schedule: '30 2 * * *',
    main: Main.sql(join(__dirname, 'totals.sql'), { parameters: { day } }),
  });

  new SparkHistoryServer(cluster, 'History', { logDir: 's3a://lake/events' });
}
