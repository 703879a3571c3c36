import { BAKED, writeFiles } from '../test/cluster/data/scenarios';
import { startS3 } from '../test/cluster/data/servers';
import { createSecret, imageOf, started, stopAll } from '../test/cluster/data/support';
import { images } from '../test/cluster/rig';
import { deploy, objectOf, type Site } from '../test/cluster/support/deploy';
import { jobEnds } from '../test/cluster/support/observe';
import { runPodsAsProcesses } from '../test/cluster/support/processes';
import { atMost, inTurns, report } from './report';

/** What Spark does without the mixin's committer. */
const HADOOP_DEFAULT = {
  'spark.hadoop.fs.s3a.committer.name': 'file',
  'spark.sql.sources.commitProtocolClass':
    'org.apache.spark.sql.execution.datasources.SQLHadoopMapReduceCommitProtocol',
  'spark.sql.parquet.output.committer.class': 'org.apache.parquet.hadoop.ParquetOutputCommitter',
};

export async function committer(site: Site): Promise<void> {
  const { namespace } = site;
  try {
    const s3 = await started(startS3(['lake']));
    await createSecret(namespace, 's3', { accessKey: s3.accessKey, secretKey: s3.secretKey });
    const place = { ...site, s3: s3.endpoint, files: 500, name: 'magic' };
    await started(runPodsAsProcesses(namespace, { images: { [BAKED]: imageOf(writeFiles, place, images.spark41) } }));
    const requestsOf = async (name: string, conf = {}): Promise<number> => {
      const before = s3.requests.length;
      const chart = await deploy(require.resolve('../test/cluster/data/scenarios'), writeFiles, {
        ...place,
        name,
        conf,
      });
      await jobEnds(namespace, objectOf(chart, 'Job').metadata.name, 'Complete', 900_000);
      return s3.requests.length - before;
    };
    const pairs = await inTurns(
      1,
      () => requestsOf('magic'),
      () => requestsOf('renaming', HADOOP_DEFAULT),
    );
    report('A write of 500 files to S3', 'requests', pairs, Number, atMost(0.6));
  } finally {
    await stopAll();
  }
}
