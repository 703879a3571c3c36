import * as is from '../core/props/validators';
import { CONNECTORS } from '../spark/connectors';
import { Connection, CONNECTION_PROPS, type ConnectionKind, type ConnectionProps } from './connection';

const KIND: ConnectionKind<ConnectionProps> = {
  title: 'Delta',
  slot: () => 'catalog named spark_catalog',
  shape: is.struct(CONNECTION_PROPS),
  spark: () => ({
    connectors: [CONNECTORS.delta],
    extensions: ['io.delta.sql.DeltaSparkSessionExtension'],
    conf: { 'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog' },
  }),
};

/** Delta Lake tables, for Spark. On S3, only one application at a time may write to a table. */
export class Delta extends Connection {
  constructor(props: ConnectionProps = {}) {
    super(KIND, props);
  }
}
