import { Duration, Size } from 'cdk8s';
import { KyuubiAuthentication, KyuubiDiscovery, KyuubiFrontend, KyuubiServer, Mount, Value } from 'cdk8s-openflow';
import { all, envOf, findingsOf, mainOf, mountsOf, newChart, only, synth, volumeOf } from '../support/sample';
import {
  CLIENT,
  confOf,
  named,
  newServer,
  OWN_IMAGES,
  REPLICATED,
  ROLLING,
  SECRET,
  serverPodOf,
  sparkConfOf,
  sqlCluster,
  templateOf,
  verbsOf,
} from './sample';

describe('in cluster mode', () => {
  test('the least props give a hardened server that is probed on its Thrift port', () => {
    const server = newServer();
    const pod = serverPodOf(server);
    expect(findingsOf(server)).toEqual([]);
    expect(pod.spec.securityContext).toMatchObject({ runAsUser: 10009, runAsGroup: 0, runAsNonRoot: true });
    for (const probe of ['startupProbe', 'readinessProbe', 'livenessProbe'])
      expect(mainOf(pod)[probe].tcpSocket).toEqual({ port: 10009 });
    expect(Object.keys(mountsOf(pod))).toEqual(
      expect.arrayContaining(['/tmp', '/opt/kyuubi/logs', '/opt/kyuubi/pid', '/opt/kyuubi/work', '/var/lib/kyuubi']),
    );
    expect(only(server, 'Service').spec.ports.map(({ port }: any) => port)).toEqual([10009, 10099]);
    expect(server.jdbcUrl).toBe('jdbc:kyuubi://sql.team.svc:10009/');
  });

  test("the defaults avoid Kyuubi's own", () => {
    const server = newServer();
    expect(confOf(server)).toMatchObject({
      'kyuubi.kubernetes.namespace': 'team',
      'kyuubi.kubernetes.namespace.allow.list': 'team',
      'kyuubi.kubernetes.client.initialize.list': ':team',
      'kyuubi.kubernetes.spark.cleanupTerminatedDriverPod.kind': 'COMPLETED',
      'kyuubi.session.engine.startup.waitCompletion': 'false',
      'kyuubi.metadata.store.jdbc.url': 'jdbc:sqlite:/var/lib/kyuubi/metadata.db',
      'kyuubi.zookeeper.embedded.data.dir': '/var/lib/kyuubi/zookeeper',
    });
    expect(sparkConfOf(server)).toMatchObject({
      'spark.submit.deployMode': 'cluster',
      'spark.kubernetes.namespace': 'team',
      'spark.kubernetes.authenticate.driver.serviceAccountName': 'team-spark',
      'spark.kubernetes.driver.container.image': 'apache/spark:3.5.8',
    });
  });

  test('the server and its drivers have separate rights, and a grant to the submitter goes to the server', () => {
    const server = newServer();
    server.engines.grantSubmitter({ resource: 'pods/log', verbs: ['get'] });
    expect(all(server, 'Role')).toHaveLength(2);
    expect(verbsOf(server, 'team-kyuubi')).toEqual({
      configmaps: ['create', 'delete', 'patch'],
      pods: ['create', 'delete', 'deletecollection', 'get', 'list', 'watch'],
      'pods/log': ['get'],
      services: ['create', 'delete', 'list', 'patch', 'watch'],
    });
    expect(Object.keys(verbsOf(server, 'team-spark'))).toEqual(['pods']);
  });

  test('a change of the engines reaches the server through a whole mount, and one of its own files rolls it', () => {
    const server = newServer();
    const before = serverPodOf(server);
    server.engines.addConf('spark.sql.ansi.enabled', true);
    expect(serverPodOf(server)).toEqual(before);
    expect(volumeOf(before, 'spark-profile').configMap).toEqual({ name: server.engines.configMapName });
    expect(named(server, 'ConfigMap', server.engines.configMapName).immutable).toBeUndefined();
    server.addConf('kyuubi.session.idle.timeout', 'PT1H');
    expect(serverPodOf(server)).not.toEqual(before);
  });

  test("volumes and pod templates are the engines', and the server gets only their way to storage", () => {
    const server = newServer({
      engines: {
        volumes: { data: Mount.claim('/data', 'data') },
        executors: { overlay: { spec: { dnsPolicy: 'Default' } } },
        hadoop: { configMap: 'site', conf: { 'fs.s3a.secret.key': SECRET } },
        kerberos: { krb5ConfigMap: 'krb5' },
      },
    });
    const pod = serverPodOf(server);
    const [, variable] = /^\$\{env\.(.+)\}$/.exec(sparkConfOf(server)['spark.hadoop.fs.s3a.secret.key'])!;
    expect(envOf(pod)).toMatchObject({ [variable!]: SECRET.valueFrom, YARN_CONF_DIR: '/opt/hadoop/conf' });
    expect(mountsOf(pod)).toHaveProperty(['/etc/krb5.conf']);
    expect(mountsOf(pod)).not.toHaveProperty(['/data']);
    expect(mountsOf(templateOf(server, 'driver'))).toHaveProperty(['/data']);
    expect(templateOf(server, 'executor').spec.dnsPolicy).toBe('Default');
  });

  test('replicas share a discovery root of their own and a store whose password stays a reference', () => {
    const server = newServer(REPLICATED, sqlCluster({ disruptionBudget: {} }));
    expect(findingsOf(server)).toEqual([]);
    expect(only(server, 'StatefulSet').spec.replicas).toBe(2);
    expect(only(server, 'Service').spec.sessionAffinity).toBe('ClientIP');
    expect(named(server, 'PodDisruptionBudget', 'sql-leader').spec.minAvailable).toBe(1);
    expect(confOf(server)).toMatchObject({
      'kyuubi.ha.addresses': 'zk-0:2181,zk-1:2181',
      'kyuubi.ha.namespace': 'kyuubi.team.sql',
    });
    expect(confOf(server)).not.toHaveProperty(['kyuubi.metadata.store.jdbc.password']);
    expect(Object.values(envOf(serverPodOf(server)))).toContainEqual(SECRET.valueFrom);
  });

  test('a rolling path brings a clean-up with the storage settings of the engines, and no token', () => {
    const server = newServer({
      uploads: { path: ROLLING },
      engines: { hadoop: { configMap: 'site' }, executors: { count: 3 } },
    });
    const pod = only(server, 'CronJob').spec.jobTemplate.spec.template;
    expect(findingsOf(server)).toEqual([]);
    expect(sparkConfOf(server)['spark.kubernetes.file.upload.path']).toBe(ROLLING);
    expect(confOf(server)['kyuubi.kubernetes.spark.autoCreateFileUploadPath.enabled']).toBe('true');
    expect(mainOf(pod).args.slice(-2)).toEqual([ROLLING, '604800']);
    expect(mountsOf(pod)).toHaveProperty(['/opt/hadoop/conf']);
    expect(pod.spec.automountServiceAccountToken).toBe(false);
  });

  test('an object store gets no directories, and may expire its uploads itself', () => {
    const server = newServer({ ...OWN_IMAGES, uploads: { path: 's3a://bucket/{{YEAR}}', cleanUp: false } });
    expect(findingsOf(server)).toEqual([]);
    expect(all(server, 'CronJob')).toEqual([]);
    expect(confOf(server)).not.toHaveProperty(['kyuubi.kubernetes.spark.autoCreateFileUploadPath.enabled']);
  });

  test('network policies open the embedded ZooKeeper to drivers, and drivers to the server', () => {
    const server = newServer({}, sqlCluster({ networkPolicy: { egress: [{ ports: [{ port: 636 }] }] } }));
    const leaderOf = (name: string) => ({
      podSelector: { matchLabels: { 'openflow/workload': name, 'openflow/role': 'leader' } },
    });
    expect(named(server, 'NetworkPolicy', 'sql.server').spec).toMatchObject({
      ...leaderOf('sql'),
      ingress: [{ from: [leaderOf('sql-engines')], ports: [{ port: 2181 }] }],
    });
    expect(named(server, 'NetworkPolicy', 'sql.engines').spec).toMatchObject({
      ...leaderOf('sql-engines'),
      ingress: [{ from: [leaderOf('sql')] }],
    });
  });
});

describe('in client mode', () => {
  const driver = { cpuRequest: 0.5, memory: Size.gibibytes(2), memoryOverhead: Size.gibibytes(1) };

  test("the server's pod has room for its drivers, and their volumes, variables, placement and rights", () => {
    const own = { env: { A: 'a' }, nodeSelector: { pool: 'sql' }, volumes: { data: Mount.claim('/data', 'data') } };
    const cluster = sqlCluster({ pods: { volumes: { shared: Mount.emptyDir('/shared') } } });
    const server = newServer({ ...CLIENT, driversPerServer: 3, engines: { driver: { ...driver, ...own } } }, cluster);
    const pod = serverPodOf(server);
    expect(findingsOf(server)).toEqual([]);
    expect(mainOf(pod).resources).toEqual({ requests: { cpu: '2500m', memory: '11Gi' }, limits: { memory: '11Gi' } });
    expect(pod.spec).toMatchObject({
      nodeSelector: { pool: 'sql' },
      serviceAccountName: 'team-kyuubi',
      securityContext: { runAsUser: 10009 },
    });
    expect(pod.metadata.labels).toMatchObject({ 'openflow/workload': 'sql', 'openflow/engine': 'kyuubi' });
    expect(envOf(pod)).toMatchObject({ A: 'a', SPARK_CONF_DIR: '/opt/spark/profile' });
    expect(Object.keys(mountsOf(pod))).toEqual(expect.arrayContaining(['/data', '/shared', '/var/data/spark-local']));
    expect(verbsOf(server, 'team-kyuubi')).toEqual({
      pods: ['create', 'delete', 'deletecollection', 'get', 'list', 'watch'],
      services: ['list', 'watch'],
    });
    expect(sparkConfOf(server)).toMatchObject({ 'spark.driver.port': '0', 'spark.driver.blockManager.port': '0' });
  });

  test('a change of the engines rolls the server', () => {
    const server = newServer(CLIENT);
    const before = serverPodOf(server);
    server.engines.addConf('spark.sql.ansi.enabled', true);
    expect(serverPodOf(server)).not.toEqual(before);
  });

  test("the drivers' connections are the server's", () => {
    const egress = [{ ports: [{ port: 9000 }] }];
    const server = newServer({ ...CLIENT, engines: { networkPolicy: { egress } } }, sqlCluster({ networkPolicy: {} }));
    expect(named(server, 'NetworkPolicy', 'sql.server').spec).toMatchObject({
      ingress: [{ from: [{ podSelector: { matchLabels: { 'openflow/workload': 'sql-engines' } } }] }],
      egress,
    });
  });
});

test.each([
  [{ discovery: KyuubiDiscovery.etcd({ addresses: ['http://etcd:2379'] }) }, 'kyuubi.ha.client.class', 'Etcd'],
  [{ conf: { 'kyuubi.frontend.rest.bind.host': '::' } }, 'kyuubi.frontend.rest.bind.host', '::'],
  [{ enginePoolSize: 12 }, 'kyuubi.engine.pool.size.threshold', '12'],
  [{ engineStartTimeout: Duration.minutes(20) }, 'kyuubi.engine.submit.timeout', 'PT1200S'],
  [{ authentication: KyuubiAuthentication.custom('a.B') }, 'kyuubi.authentication.custom.class', 'a.B'],
  [
    {
      authentication: KyuubiAuthentication.kerberos({
        principal: 'k',
        httpPrincipal: 'h',
        keytab: Value.fromSecret('k', 'k'),
      }),
    },
    'kyuubi.spnego.keytab',
    '/mnt/secrets/kyuubi-keytab/keytab',
  ],
  [
    { conf: { 'kyuubi.session.conf.restrict.list': 'spark.jars' } },
    'kyuubi.session.conf.restrict.list',
    /spark\.kubernetes\.\*,kubernetes\.\*.*spark\.jars$/,
  ],
  [{ conf: { 'kyuubi.batch.conf.ignore.list': '' } }, 'kyuubi.batch.conf.ignore.list', /^$/],
  [{ conf: { 'kyuubi.engine.initialize.sql': 'a\\b\nc=$(d)' } }, 'kyuubi.engine.initialize.sql', 'a\\b\nc=$(d)'],
])('case %#: props become their properties', (props, key, value) => {
  const server = newServer(props);
  expect(findingsOf(server)).toEqual([]);
  expect(confOf(server)[key]).toMatch(value);
});

test('the Service, the probes and the address follow the frontends and their ports', () => {
  const server = newServer({
    frontends: [KyuubiFrontend.THRIFT_HTTP],
    conf: { 'kyuubi.frontend.thrift.http.bind.port': 8080 },
  });
  expect(only(server, 'Service').spec.ports).toEqual([{ name: 'thrift-http', port: 8080, targetPort: 8080 }]);
  expect(mainOf(serverPodOf(server)).readinessProbe.tcpSocket.port).toBe(8080);
  expect(server.jdbcUrl).toBe('jdbc:kyuubi://sql.team.svc:8080/;transportMode=http;httpPath=cliservice');
});

test('suspend stops the server and its clean-up', () => {
  const server = newServer({ suspend: true, uploads: { path: ROLLING } });
  expect([only(server, 'StatefulSet').spec.replicas, only(server, 'CronJob').spec.suspend]).toEqual([0, true]);
});

test.each([{ uploads: { path: ROLLING } }, CLIENT])(
  'it stands alone in a chart, with the longest name (%#)',
  (props) => {
    const server = new KyuubiServer(newChart({ namespace: 'sql' }), 'S'.repeat(60), {
      ...props,
      image: 'kyuubi:1.12.0',
      authentication: KyuubiAuthentication.custom('a.B'),
      engines: { image: 'spark:3.5.8' },
    });
    expect(findingsOf(server)).toEqual([]);
    expect([...new Set(synth(server).map(({ metadata }) => metadata.namespace))]).toEqual(['sql']);
  },
);
