import { App, Chart, Duration, Size } from 'cdk8s';
import {
  KyuubiAuthentication,
  KyuubiDiscovery,
  KyuubiMetadataStore,
  KyuubiServer,
  OpenflowCluster,
  Value,
} from 'cdk8s-openflow';

// A SQL gateway with two replicas, which starts a Spark engine for each user.
const app = new App();
const chart = new Chart(app, 'kyuubi');

// The cluster's image is the engines'. It has the same Spark as Kyuubi's image.
const cluster = new OpenflowCluster(chart, 'Warehouse', {
  image: 'apache/spark:3.5.8',
  defaultsAsOf: '2026-12',
  quota: { cpu: 128, memory: Size.gibibytes(512) },
  disruptionBudget: {},
});

new KyuubiServer(cluster, 'Sql', {
  image: 'apache/kyuubi:1.12.0-spark',
  replicas: 2,
  discovery: KyuubiDiscovery.zooKeeper({ addresses: ['zk-0.zk.shared:2181', 'zk-1.zk.shared:2181'] }),
  metadataStore: KyuubiMetadataStore.postgres({
    url: 'jdbc:postgresql://postgres.shared:5432/kyuubi',
    user: 'kyuubi',
    password: Value.fromSecret('kyuubi-db', 'password'),
  }),
  authentication: KyuubiAuthentication.ldap({ url: 'ldaps://ldap.example.com', baseDn: 'ou=people,dc=example,dc=com' }),
  uploads: {
    path: 'hdfs://warehouse/spark-upload-{{YEAR}}{{MONTH}}',
    cleanUp: { retention: Duration.days(14) },
  },
  engines: {
    hadoop: { configMap: 'hadoop-site' },
    driver: { memory: Size.gibibytes(4) },
    executors: { cores: 4, memory: Size.gibibytes(8), dynamicAllocation: { min: 1, max: 10 } },
  },
});

app.synth();
