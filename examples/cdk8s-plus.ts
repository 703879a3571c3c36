import { App, Chart } from 'cdk8s';
import { Main, OpenflowCluster, RbacBundle, SparkJob, Value } from 'cdk8s-openflow';
import * as kplus from 'cdk8s-plus-28';

// A job that exports a database, which is declared with cdk8s-plus, to an object store.
const app = new App();
// cdk8s-plus' objects take their namespace from the chart.
const chart = new Chart(app, 'orders', { namespace: 'orders' });
const cluster = new OpenflowCluster(chart, 'Orders', {
  defaultsAsOf: '2026-12',
  image: 'apache/spark:4.1.2',
  createNamespace: true,
});

// Their keys are filled in outside this chart.
const login = new kplus.Secret(cluster, 'Login', { metadata: { name: 'database-login' } });
const signingKey = new kplus.Secret(cluster, 'SigningKey', { metadata: { name: 'signing-key' } });

const database = new kplus.Deployment(cluster, 'Database', {
  replicas: 1,
  containers: [
    {
      image: 'postgres:17',
      portNumber: 5432,
      envVariables: { POSTGRES_PASSWORD: login.envValue('password') },
      // The namespace enforces the restricted Pod Security level.
      securityContext: {
        user: 999,
        readOnlyRootFilesystem: false,
        capabilities: { drop: [kplus.Capability.ALL] },
        seccompProfile: { type: kplus.SeccompProfileType.RUNTIME_DEFAULT },
      },
    },
  ],
});
const service = database.exposeViaService({ name: 'database' });

const job = new SparkJob(cluster, 'Export', {
  main: Main.python('local:///opt/jobs/export.py'),
  args: [`jdbc:postgresql://${service.name}/postgres`],
  env: { PGPASSWORD: Value.fromSecret(login, 'password') },
  // A ServiceAccount of its own, so that the grant below reaches no other job.
  rbac: new RbacBundle(cluster, 'Exporter'),
});

// The driver reads this Secret through the Kubernetes API.
signingKey.permissions.grantRead(job);

// Only the job may connect to the database. This also restricts the job's egress, so the object store needs a rule.
database.connections.allowFrom(job);
const objectStore = kplus.NetworkPolicyIpBlock.ipv4(cluster, 'ObjectStore', '192.0.2.0/24');
new kplus.NetworkPolicy(cluster, 'ToObjectStore', {
  selector: job,
  egress: { rules: [{ peer: objectStore, ports: [kplus.NetworkPolicyPort.tcp(443)] }] },
});

app.synth();
