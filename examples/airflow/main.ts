import { App, Chart } from 'cdk8s';
import { Mount, OpenflowCluster } from 'cdk8s-openflow';
import { declareOrders } from './orders';

const app = new App();
const cluster = new OpenflowCluster(new Chart(app, 'orders'), 'Orders', {
  defaultsAsOf: '2026-12',
  namespace: 'orders',
  image: 'apache/spark:4.1.2',
  // A ReadWriteMany claim, which you create.
  pods: { volumes: { data: Mount.claim('/data', 'orders-data') } },
});
declareOrders(cluster);
app.synth();
