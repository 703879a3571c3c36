import * as is from '../core/props/validators';
import { Connection, CONNECTION_PROPS, prefixed, type ConnectionKind, type ConnectionProps } from './connection';

export interface HiveMetastoreProps extends ConnectionProps {
  /** Its address, such as `thrift://metastore.hive.svc:9083`. Separate several with commas. */
  readonly uri: string;
  /**
   * Where Spark puts the tables of a new database (`spark.sql.warehouse.dir`), such as `s3a://lake/warehouse`.
   * Without it they would be written inside the driver's pod.
   */
  readonly warehouse: string;
}

const HIVE_CONF_DIR = '/opt/openflow/hive';

/** No character of it means anything in XML. */
export const thriftUris = is.pattern(
  'an address such as thrift://metastore:9083',
  /^thrift:\/\/[-\w.[\]:]+:\d+(,thrift:\/\/[-\w.[\]:]+:\d+)*$/,
);

const KIND: ConnectionKind<HiveMetastoreProps> = {
  title: 'HiveMetastore',
  slot: () => 'Hive metastore',
  shape: is.struct<HiveMetastoreProps>(
    { ...CONNECTION_PROPS, uri: thriftUris, warehouse: is.nonEmptyString },
    'uri',
    'warehouse',
  ),
  spark: ({ uri, warehouse }) => ({
    connectors: [],
    conf: {
      'spark.sql.catalogImplementation': 'hive',
      'spark.hadoop.hive.metastore.uris': uri,
      'spark.sql.warehouse.dir': warehouse,
    },
  }),
  flink: ({ uri }) => ({
    conf: prefixed('connections.hive.', { type: 'hive', 'hive-conf-dir': HIVE_CONF_DIR }),
    files: {
      [`${HIVE_CONF_DIR}/hive-site.xml`]: `<configuration><property><name>hive.metastore.uris</name><value>${uri}</value></property></configuration>\n`,
    },
  }),
};

/** A Hive metastore as Spark's default catalog. For Iceberg tables in one, use `IcebergCatalog.hive`. */
export class HiveMetastore extends Connection {
  constructor(props: HiveMetastoreProps) {
    super(KIND, props);
  }
}
