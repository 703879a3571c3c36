import type { Chart } from 'cdk8s';
import type { ClusterWorkload, FlinkSession, KyuubiServer, Mr3Driver, SparkJob } from 'cdk8s-openflow';
import * as kplus from 'cdk8s-plus-28';

/** Compiled against each line of cdk8s-plus, so it has no cast. */
export function everyVerb(
  chart: Chart,
  job: SparkJob,
  others: [FlinkSession, KyuubiServer, Mr3Driver, ClusterWorkload],
) {
  const secret = new kplus.Secret(chart, 'Secret');
  secret.permissions.grantRead(job);
  secret.permissions.grantReadWrite(...others);
  new kplus.Role(chart, 'Role').bind(job).addSubjects(...others);
  new kplus.ClusterRole(chart, 'ClusterRole').bind(job);

  const database = new kplus.Deployment(chart, 'Database');
  database.connections.allowFrom(job);
  for (const other of others) database.connections.allowTo(other);
  const policy = new kplus.NetworkPolicy(chart, 'Policy', { selector: job, egress: { rules: [{ peer: job }] } });
  policy.addIngressRule(job);

  // @ts-expect-error A chart is no subject, which shows that the types above are resolved.
  secret.permissions.grantRead(chart);
}
