import { Delta, HiveMetastore, Iceberg, Kafka, S3 } from 'cdk8s-openflow';
import { bothPodsOf, filesOf, newApplication, optionsOf } from '../support/flink';
import { envOf, expectFinding, findingsOf, newCluster, synth } from '../support/sample';
import { KEYS, LAKE, secret } from './support';

const s3 = new S3({ endpoint: 'http://minio:9000', ...KEYS });
const official = (mixins: any[], props = {}) => {
  const cluster = newCluster();
  cluster.with(...mixins);
  return newApplication({ image: 'flink:2.1.1', ...props }, cluster);
};

test('S3 enables the plugin, and gives both pods the keys', () => {
  const flink = official([s3]);
  expect(optionsOf(flink)).toMatchObject({ 's3.endpoint': 'http://minio:9000', 's3.path.style.access': 'true' });
  for (const pod of bothPodsOf(flink)) {
    expect(envOf(pod)).toMatchObject({
      ENABLE_BUILT_IN_PLUGINS: 'flink-s3-fs-hadoop-2.1.1.jar',
      AWS_ACCESS_KEY_ID: { secretKeyRef: { name: 'keys', key: 'id' } },
    });
  }
  expect(findingsOf(flink)).toEqual([]);
});

test("the user's own choice of an S3 plugin stands alone", () => {
  const [jobManager] = bothPodsOf(official([s3], { plugins: ['s3-fs-presto'] }));
  expect(envOf(jobManager).ENABLE_BUILT_IN_PLUGINS).toBe('flink-s3-fs-presto-2.1.1.jar');
});

test("a catalog's options have the store's endpoint, and its password is added in the pod", () => {
  const flink = official([s3, new Iceberg(LAKE)]);
  expect(optionsOf(flink)).toMatchObject({
    'connections.lake.type': 'iceberg',
    'connections.lake.uri': 'jdbc:postgresql://db:5432/c',
    'connections.lake.s3.endpoint': 'http://minio:9000',
  });
  expect(filesOf(flink)['start-jobmanager.sh']).toContain('connections.lake.jdbc.password');
  expect(findingsOf(flink)).toEqual([]);
});

test("Kafka's login is composed in the pod", () => {
  const sasl = { username: secret('u'), password: secret('p') };
  const flink = official([s3, new Kafka({ bootstrapServers: 'k:9093', sasl, tls: { ca: secret('ca') } })]);
  expect(optionsOf(flink)['connections.kafka.security.protocol']).toBe('SASL_SSL');
  for (const pod of bothPodsOf(flink)) {
    const jaas = Object.values(envOf(pod)).find((value) => String(value).includes('ScramLoginModule')) as string;
    const keys = [...jaas.matchAll(/\$\((\w+)\)/g)].map(([, name]) => envOf(pod)[name!].secretKeyRef.key);
    expect(keys).toEqual(['u', 'p']);
  }
  expect(findingsOf(flink)).toEqual([]);
});

test("a metastore's address is in the file that its options name", () => {
  const flink = official([s3, new HiveMetastore({ uri: 'thrift://hms:9083', warehouse: 's3a://w/w' })]);
  expect(optionsOf(flink)['connections.hive.hive-conf-dir']).toBe('/opt/openflow/hive');
  expect(filesOf(flink)['hive-site.xml']).toContain('<value>thrift://hms:9083</value>');
});

test("a cluster's Delta passes Flink by, and on a Flink workload it is an error", () => {
  expect(synth(official([s3, new Delta()]))).toEqual(synth(official([s3])));
  expectFinding(official([s3]).with(new Delta()), 'unsupported-by-engine', 'Delta');
});
