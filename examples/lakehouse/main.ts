import { App, Chart } from 'cdk8s';
import { Distribution, Dockerfile, OpenflowCluster } from 'cdk8s-openflow';
import { lakehouse } from './lakehouse';

const app = new App();
const cluster = new OpenflowCluster(new Chart(app, 'lakehouse'), 'Lakehouse', {
  defaultsAsOf: '2026-12',
  namespace: 'lakehouse',
  // Built from the Dockerfile below.
  image: 'registry.example.com/lakehouse/spark:4.1.2',
  distribution: Distribution.spark({ baked: true }),
});
lakehouse(cluster, {
  s3: 'http://minio.storage.svc:9000',
  kafka: 'orders-kafka-bootstrap.kafka.svc:9093',
  database: 'jdbc:postgresql://catalog.storage.svc:5432/iceberg',
});

// `npx tsx main.ts image` writes image/Dockerfile.
if (process.argv[2] === 'image') Dockerfile.of(cluster, { from: 'apache/spark:4.1.2' }).write('image');
app.synth();
