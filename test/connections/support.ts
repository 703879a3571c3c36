import { Distribution, IcebergCatalog, Value } from 'cdk8s-openflow';
import { newCluster } from '../support/sample';

export const secret = (key: string) => Value.fromSecret('keys', key);
export const KEYS = { accessKey: secret('id'), secretKey: secret('key') };
export const ROLE_ARN = 'arn:aws:iam::111122223333:role/etl';
export const JDBC = IcebergCatalog.jdbc({ url: 'jdbc:postgresql://db:5432/c', user: 'u', password: secret('db') });
export const LAKE = { name: 'lake', catalog: JDBC, warehouse: 's3a://lake/w' };

/** A cluster whose image has the jars, so that no warning about downloads is in the way. */
export const bakedCluster = (version = '4.1.2', props = {}) =>
  newCluster({ image: `example.com/spark:${version}`, distribution: Distribution.spark({ baked: true }), ...props });

export const listOf = (text: string | undefined) => text?.split(',') ?? [];
