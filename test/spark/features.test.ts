import { Duration, Size } from 'cdk8s';
import { Mount, TextFile, Value } from 'cdk8s-openflow';
import {
  all,
  driverOf,
  envOf,
  executorOf,
  expectFinding,
  mainOf,
  mountsOf,
  newCluster,
  newJob,
  only,
  podOf,
  propertiesOf,
  ROLES,
  volumeOf,
} from '../support/sample';

describe.each(ROLES)('%s', (role) => {
  test("a scratch size is both the volume's limit and a request", () => {
    const pod = podOf(newJob({ scratch: { size: Size.gibibytes(20) } }), role);
    expect(volumeOf(pod, 'spark-local-dir-1').emptyDir).toEqual({ sizeLimit: '20Gi' });
    expect(mainOf(pod).resources.requests['ephemeral-storage']).toBe('20Gi');
  });

  test('pull secrets, priority and Hadoop and Kerberos files reach the pod', () => {
    const props = {
      imagePullSecrets: ['registry'],
      priorityClassName: 'batch',
      hadoop: { configMap: 'site' },
      kerberos: { krb5ConfigMap: 'krb' },
    };
    const pod = podOf(newJob(props), role);
    expect(pod.spec).toMatchObject({ imagePullSecrets: [{ name: 'registry' }], priorityClassName: 'batch' });
    expect(volumeOf(pod, mountsOf(pod)[envOf(pod).HADOOP_CONF_DIR]).configMap.name).toBe('site');
    expect(volumeOf(pod, mountsOf(pod)['/etc/krb5.conf']).configMap.name).toBe('krb');
  });

  test('a krb5.conf from the repo leaves the rest of /etc alone', () => {
    const pod = podOf(newJob({ conf: { 'spark.kubernetes.kerberos.krb5.path': __filename } }), role);
    expect(mainOf(pod).volumeMounts).toContainEqual(
      expect.objectContaining({ mountPath: '/etc/krb5.conf', subPath: 'krb5.conf' }),
    );
  });

  test('the RPC secret is a file from its Secret', () => {
    const job = newJob({ rpc: { secret: Value.fromSecret('rpc', 'key') } });
    const pod = podOf(job, role);
    expect(propertiesOf(job)).toMatchObject({
      'spark.authenticate.secret.file': '/mnt/secrets/rpc/key',
      'spark.network.crypto.enabled': 'true',
    });
    expect(volumeOf(pod, mountsOf(pod)['/mnt/secrets/rpc']).secret).toEqual({
      secretName: 'rpc',
      items: [{ key: 'key', path: 'key' }],
    });
    // Without it, a real executor ignores the file and cannot log in.
    expect(envOf(executorOf(job)).SPARK_JAVA_OPT_9999).toMatch(/^-Dspark\.master=k8s:\/\/./);
  });

  test('a Log4j file is in the configuration directory', () => {
    const pod = podOf(newJob({ logging: { log4j2: TextFile.fromText('mine.properties', 'a=b') } }), role);
    expect(volumeOf(pod, mountsOf(pod)['/opt/spark/conf']).configMap.items).toContainEqual({
      key: 'log4j2.properties',
      path: 'log4j2.properties',
    });
  });
});

test('only the driver gets the keytab', () => {
  const job = newJob({ kerberos: { principal: 'etl@EXAMPLE', keytab: Value.fromSecret('etl', 'keytab') } });
  expect(propertiesOf(job)['spark.kerberos.keytab']).toBe('local:///mnt/secrets/kerberos-keytab/keytab');
  expect([driverOf(job), executorOf(job)].map((pod) => '/mnt/secrets/kerberos-keytab' in mountsOf(pod))).toEqual([
    true,
    false,
  ]);
});

test('packages get a cache that can be written', () => {
  expect(propertiesOf(newJob({ dependencies: { packages: ['g:a:1'] } }))['spark.jars.ivy']).toMatch(/^\/tmp\//);
});

test("Spark is told the template's grace period and sidecars, which it would otherwise overrule or miss", () => {
  const job = newJob({
    executors: { gracePeriod: Duration.minutes(2), overlay: { spec: { containers: [{ name: 'b', image: 'b' }] } } },
  });
  expect(executorOf(job).spec.terminationGracePeriodSeconds).toBe(120);
  expect(propertiesOf(job)).toMatchObject({
    'spark.kubernetes.executor.terminationGracePeriodSeconds': '120s',
    'spark.kubernetes.executor.checkAllContainers': 'true',
  });
});

describe('stage-level scheduling', () => {
  const profiles = { train: { count: 2, cores: 8, resources: { gpu: { amount: 1, vendor: 'nvidia.com' } } } };
  const job = (quota: object) =>
    newJob({ executors: { dynamicAllocation: { max: 2 }, profiles } }, newCluster({ quota }));

  test('a profile counts against the quota', () => {
    expectFinding(job({ cpu: 18 }), 'quota-caps-growth', 'to 19 of requests.cpu');
    expectFinding(job({ cpu: 8 }), 'quota-exceeded', '"train"');
    expectFinding(job({ hard: { 'requests.nvidia.com/gpu': 1 } }), 'quota-caps-growth', 'to 2 of');
  });

  test('a quota on CPU limits would refuse its executors, to which Spark gives none', () => {
    expectFinding(job({ cpuLimit: 99 }), 'quota-needs-resources', '"train"');
  });

  test("the ordinary executors' limit and devices are not in the template, from which profiles start too", () => {
    const executors = { cpuLimit: 1, resources: profiles.train.resources };
    expect(mainOf(executorOf(newJob({ executors }))).resources.limits).toEqual({ memory: '1408Mi' });
  });

  test('profiles need dynamic allocation', () =>
    expectFinding(newJob({ executors: { profiles } }), 'conflicting-settings'));
});

describe('the UI', () => {
  test('has no Service unless asked', () => expect(all(newJob(), 'Service')).toEqual([]));

  test('is reached by Ingress and by route through a Service that outlasts runs', () => {
    const ui = {
      port: 8080,
      ingress: { host: 'a.example', tlsSecret: 'tls', className: 'nginx' },
      route: { host: 'b.example', gateway: 'edge', gatewayNamespace: 'infra' },
    };
    const job = newJob({ ui });
    expect(only(job, 'Service')).toMatchObject({ metadata: { name: 'job-ui' }, spec: { ports: [{ port: 8080 }] } });
    expect(only(job, 'Service').spec.selector).toEqual({ 'openflow/workload': 'job', 'openflow/role': 'leader' });
    expect(only(job, 'Ingress').spec).toMatchObject({
      ingressClassName: 'nginx',
      tls: [{ hosts: ['a.example'], secretName: 'tls' }],
      rules: [
        { host: 'a.example', http: { paths: [{ backend: { service: { name: 'job-ui', port: { number: 8080 } } } }] } },
      ],
    });
    expect(only(job, 'HTTPRoute').spec).toEqual({
      parentRefs: [{ name: 'edge', namespace: 'infra' }],
      hostnames: ['b.example'],
      rules: [{ backendRefs: [{ name: 'job-ui', port: 8080 }] }],
    });
    expect(job.objectName).toBe(newJob({ ui: { port: 8080 } }).objectName);
  });
});

const claim = 'spark.kubernetes.executor.volumes.persistentVolumeClaim.a';
test.each<[any, string, string]>([
  [
    { conf: { [`${claim}.mount.path`]: '/a', [`${claim}.options.claimName`]: 'OnDemand' } },
    'invalid-property',
    'storageClass is missing',
  ],
  [{ conf: { 'spark.kubernetes.driver.volumes.csi.a.mount.path': '/a' } }, 'invalid-property', 'Mount.volume'],
  [{ conf: { 'spark.executor.resource.gpu.amount': 1 } }, 'invalid-property', 'vendor is missing'],
  [{ conf: { 'spark.authenticate': true } }, 'generated-rpc-secret', 'rpc'],
  [{ conf: { 'spark.shuffle.service.enabled': true } }, 'no-shuffle-service', 'Remove it'],
  [
    { conf: { 'spark.kerberos.principal': 'etl', 'spark.kerberos.keytab': '/home/me/etl.keytab' } },
    'submitter-file',
    'kerberos.keytab',
  ],
  [{ executors: { count: 0 } }, 'invalid-property', 'no executors'],
  [{ executors: { count: 5, dynamicAllocation: { max: 3 } } }, 'conflicting-settings', 'above its maximum'],
  [{ executors: { allocation: { allocator: 'deployment' } } }, 'property-version', '4.2'],
  [{ driver: { service: { ipFamilies: ['IPv4', 'IPv6'] } } }, 'conflicting-settings', 'DualStack'],
  [{ ui: { enabled: false, service: true } }, 'conflicting-settings', 'UI'],
  [{ confFiles: [TextFile.fromText('spark-defaults.conf', 'a b')] }, 'refused-property', 'never read'],
  [
    { scratch: { inMemory: true }, volumes: { 'spark-local-dir-1': Mount.emptyDir('/s') } },
    'ignored-setting',
    'scratch',
  ],
])('a mistake is named (%#)', (props, id, phrase) => expectFinding(newJob(props), id, phrase));
