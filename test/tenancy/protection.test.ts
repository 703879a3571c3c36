import { Size } from 'cdk8s';
import { ScheduledSparkJob, StreamingSparkJob } from 'cdk8s-openflow';
import { all, expectFinding, findingsOf, JAR, newCluster, newJob, only, propertiesOf } from '../support/sample';

describe('a LimitRange', () => {
  test('is spelt out as the API server fills it in', () => {
    const cluster = newCluster({
      limitRange: { max: { cpu: 8 }, defaultRequest: { cpu: 0.1, memory: Size.mebibytes(64) } },
    });
    expect(only(cluster, 'LimitRange').spec.limits).toEqual([
      { type: 'Container', max: { cpu: '8' }, default: { cpu: '8' }, defaultRequest: { cpu: '100m', memory: '64Mi' } },
    ]);
  });

  test("with a low default CPU limit gives Spark's containers their own, up to its maximum", () => {
    const job = (cores: number) =>
      newJob({ executors: { cores } }, newCluster({ limitRange: { defaultLimit: { cpu: 0.3 }, max: { cpu: 4 } } }));
    expect(propertiesOf(job(4))['spark.kubernetes.executor.limit.cores']).toBe('4');
    expectFinding(job(5), 'limit-range', 'at most 4');
  });

  test('must be in order', () => {
    expectFinding(
      newCluster({ limitRange: { defaultRequest: { cpu: 2 }, max: { cpu: 1 } } }),
      'conflicting-settings',
      'max.cpu is below',
    );
  });
});

describe('network policies', () => {
  test('are off unless asked for, and turning them on reruns nothing', () => {
    const fenced = newJob({}, newCluster({ networkPolicy: {} }));
    expect(all(newJob(), 'NetworkPolicy')).toEqual([]);
    expect(
      all(fenced, 'NetworkPolicy')
        .map(({ metadata }) => metadata.name)
        .sort(),
    ).toEqual(['job', 'team.leaders', 'team.pods']);
    expect(fenced.objectName).toBe(newJob().objectName);
  });

  test("an empty list of clients admits nobody, where Kubernetes' own would admit everybody", () => {
    const job = newJob({ ui: { service: true } }, newCluster({ networkPolicy: { clients: [] } }));
    const { spec } = all(job, 'NetworkPolicy').find(({ metadata }) => metadata.name === 'job');
    expect(spec.ingress).toEqual([{ from: [{ podSelector: spec.podSelector }] }]);
  });

  test("a workload's own rules are its alone, and need the cluster's policy", () => {
    const networkPolicy = { egress: [{ ports: [{ port: 5432 }] }] };
    const policies = all(newJob({ networkPolicy }, newCluster({ networkPolicy: {} })), 'NetworkPolicy');
    expect(
      policies.filter((policy) => JSON.stringify(policy).includes('5432')).map(({ metadata }) => metadata.name),
    ).toEqual(['job']);
    expectFinding(newJob({ networkPolicy }), 'conflicting-settings', 'OpenflowCluster');
  });

  test('an Ingress whose controller is shut out draws a warning', () => {
    expectFinding(
      newJob({ ui: { ingress: { host: 'a.example' } } }, newCluster({ networkPolicy: {} })),
      'clients-shut-out',
    );
  });

  test.each<any>([
    { egress: [{ too: [] }] },
    { egress: [{ port: 443 }] },
    { ingress: [{ from: [] }] },
    { clients: [{}] },
  ])('%j would open everything, and is refused', (networkPolicy) => {
    expectFinding(newCluster({ networkPolicy }), 'invalid-prop', 'networkPolicy.');
  });

  test.each([{ apiServerCidrs: [] }, { apiServerCidrs: ['10.0.0.1'] }, { apiServerPorts: [] }])(
    '%j is refused',
    (networkPolicy) => {
      expectFinding(newCluster({ networkPolicy }), 'invalid-prop', 'networkPolicy.apiServer');
    },
  );
});

describe('disruption budgets', () => {
  const budgets = (scope: any) =>
    Object.fromEntries(
      all(scope, 'PodDisruptionBudget').map(({ metadata, spec }) => [metadata.name, spec.minAvailable]),
    );

  test("the cluster's protect batch drivers, overlapping ones too, and no stream", () => {
    const cluster = newCluster({ disruptionBudget: {} });
    newJob({}, cluster);
    new ScheduledSparkJob(cluster, 'Nightly', { main: JAR, schedule: '@daily' });
    new StreamingSparkJob(cluster, 'Stream', { main: JAR });
    expect(budgets(cluster)).toEqual({ 'job-leader': 1, 'nightly-leader': 10_000 });
    expect(findingsOf(cluster)).toEqual([]);
  });

  test("a workload's own replaces the cluster's", () => {
    const own = (disruptionBudget: any) => budgets(newJob({ disruptionBudget }, newCluster({ disruptionBudget: {} })));
    expect(own(false)).toEqual({});
    expect(own({ protectLeader: false, minWorkers: 1 })).toEqual({ 'job-worker': 1 });
  });

  test('one that would block a drain for ever draws a warning', () => {
    expectFinding(
      new StreamingSparkJob(newCluster(), 'S', { main: JAR, disruptionBudget: { protectLeader: true } }),
      'drain-blocked',
    );
  });
});
