import * as is from '../core/props/validators';
import { CONNECTORS } from '../spark/connectors';
import { Connection, CONNECTION_PROPS, prefixed, type ConnectionKind, type ConnectionProps } from './connection';

export interface GcsProps extends ConnectionProps {
  /**
   * The project in which Spark lists and creates buckets.
   * @default - none, which is enough to read and write objects
   */
  readonly projectId?: string;
}

const GCS = 'com.google.cloud.hadoop.fs.gcs';

const KIND: ConnectionKind<GcsProps> = {
  title: 'Gcs',
  isStore: true,
  slot: () => 'connection to Cloud Storage',
  shape: is.struct<GcsProps>({ ...CONNECTION_PROPS, projectId: is.nonEmptyString }),
  spark: ({ projectId }) => ({
    connectors: [CONNECTORS.gcs],
    conf: prefixed('spark.hadoop.fs.', {
      'gs.impl': `${GCS}.GoogleHadoopFileSystem`,
      'AbstractFileSystem.gs.impl': `${GCS}.GoogleHadoopFS`,
      'gs.project.id': projectId,
    }),
  }),
  flink: ({ projectId, inImage }) => ({
    conf: { 'gs.project.id': projectId },
    extensions: inImage ? [] : ['gs-fs-hadoop'],
  }),
};

/**
 * Google Cloud Storage, for `gs://` paths, under GKE's workload identity: grant the bucket to the pods' ServiceAccount.
 * It is checked for structure alone, and has not run.
 */
export class Gcs extends Connection {
  constructor(props: GcsProps = {}) {
    super(KIND, props);
  }
}
