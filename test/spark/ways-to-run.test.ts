import { Cron, Duration, Size } from 'cdk8s';
import {
  Concurrency,
  DeployMode,
  Main,
  Mount,
  ScheduledSparkJob,
  SparkConnectServer,
  SparkDefaults,
  SparkHistoryServer,
  SparkJob,
  StreamingSparkJob,
  SubmitProfile,
  TextFile,
  Value,
} from 'cdk8s-openflow';
import { parse } from 'dot-properties';
import {
  all,
  envOf,
  expectFinding,
  findingsOf,
  JAR,
  mainOf,
  mountsOf,
  newCluster,
  only,
  propertiesOf,
  volumeOf,
} from '../support/sample';

describe('a schedule', () => {
  const scheduled = (props = {}) =>
    new ScheduledSparkJob(newCluster(), 'Nightly', { main: JAR, schedule: '30 2 * * *', ...props });

  test('is a CronJob with a stable name, in UTC, whose runs do not overlap', () => {
    expect(only(scheduled(), 'CronJob')).toMatchObject({
      metadata: { name: 'nightly' },
      spec: {
        timeZone: 'Etc/UTC',
        concurrencyPolicy: 'Forbid',
        jobTemplate: { metadata: { labels: { 'openflow/workload': 'nightly' } } },
      },
    });
  });

  test('takes its options, and clean-up draws no warning', () => {
    const job = scheduled({
      ...{
        schedule: Cron.hourly(),
        timeZone: 'Europe/Berlin',
        concurrency: Concurrency.REPLACE,
        suspend: true,
        failedRunsKept: 9,
      },
      ...{
        startingDeadline: Duration.minutes(5),
        retries: 0,
        deadline: Duration.hours(1),
        deleteAfter: Duration.days(1),
      },
    });
    expect(findingsOf(job)).toEqual([]);
    const { spec } = only(job, 'CronJob');
    expect(spec).toMatchObject({
      schedule: '0 * * * *',
      timeZone: 'Europe/Berlin',
      concurrencyPolicy: 'Replace',
      suspend: true,
      failedJobsHistoryLimit: 9,
      startingDeadlineSeconds: 300,
    });
    expect(spec.jobTemplate.spec).toMatchObject({
      backoffLimit: 0,
      activeDeadlineSeconds: 3600,
      ttlSecondsAfterFinished: 86400,
    });
    expect(spec.jobTemplate.spec.suspend).toBeUndefined();
  });

  test('needs no ConfigMap, for the driver or for the executors', () => {
    const job = scheduled({ confFiles: [TextFile.fromText('metrics.properties', 'a=b')] });
    expect(all(job, 'ConfigMap')).toEqual([]);
    const driver = only(job, 'CronJob').spec.jobTemplate.spec.template;
    const executor = JSON.parse(driver.metadata.annotations['files.openflow/executor-pod.json']);
    expect(executor.metadata.annotations['files.openflow/metrics.properties']).toBe('a=b');
    expect(JSON.stringify([driver.spec, executor.spec])).not.toContain('configMap');
  });

  test('has less room for files', () => {
    expectFinding(
      scheduled({ main: Main.script(TextFile.fromText('a.py', '#'.repeat(300_000))) }),
      'files-too-large',
      '256 KiB',
    );
  });

  test.each([
    '*/7 9-17 * * MON-FRI',
    '0 0 1,15 jan ?',
    '0 0 * * */7',
    '*/15,30 9-17,12 * * 1-5,5',
    '@daily',
    '@every 1.5h',
  ])('accepts %s', (schedule) => {
    expect(findingsOf(scheduled({ schedule }))).toEqual([]);
  });

  test.each([
    '0 0 2 * * *',
    '61 * * * *',
    '0 0 30 2 *',
    '0 0 L * *',
    '0 0 * * 7',
    'TZ=UTC 0 0 * * *',
    '@often',
    undefined,
  ])('refuses %s', (schedule) => {
    expectFinding(scheduled({ schedule }), 'invalid-prop', 'five cron fields');
  });

  test.each(['Berlin', 'Europe/berlin', 'PST', 'Asia/kolkata', '+01:00'])('refuses the zone %s', (timeZone) =>
    expectFinding(scheduled({ timeZone }), 'invalid-prop', 'IANA'),
  );
});

describe('a stream', () => {
  const stream = (props = {}) => new StreamingSparkJob(newCluster(), 'Copy', { main: JAR, ...props });

  test('keeps its name and selector when it changes, and gets new files', () => {
    const [before, after] = [stream(), stream({ args: ['x'] })];
    for (const each of [before, after]) {
      expect(only(each, 'StatefulSet')).toMatchObject({
        metadata: { name: 'copy' },
        spec: { replicas: 1, podManagementPolicy: 'Parallel' },
      });
      expect(only(each, 'StatefulSet').spec.selector).toEqual({
        matchLabels: { 'openflow/workload': 'copy', 'openflow/role': 'leader' },
      });
    }
    expect(only(after, 'ConfigMap').metadata.name).not.toBe(only(before, 'ConfigMap').metadata.name);
  });

  test('has its drain time on top of its grace period', () => {
    const pod = only(stream({ drainTime: Duration.minutes(2), gracePeriod: Duration.seconds(45) }), 'StatefulSet').spec
      .template;
    expect(pod.spec.terminationGracePeriodSeconds).toBe(165);
    expect(mainOf(pod).lifecycle.preStop.exec.command[2]).toBe(`touch ${envOf(pod).OPENFLOW_STOP_FILE}; sleep 120`);
  });

  test('forgets old executor failures, and leaves no claims behind at a restart', () => {
    const volumes = { a: Mount.onDemandClaim('/a', { storageClass: 's', size: Size.gibibytes(1) }) };
    expect(propertiesOf(stream({ executors: { volumes } }))).toMatchObject({
      'spark.executor.failuresValidityInterval': '1h',
      'spark.kubernetes.driver.ownPersistentVolumeClaim': 'false',
    });
  });

  test('warns of a checkpoint that is lost with its pod', () => {
    expectFinding(stream({ checkpointDir: '/tmp/checkpoints' }), 'pod-local-directory', '/tmp/checkpoints');
    expect(
      findingsOf(stream({ checkpointDir: '/state/a', volumes: { state: Mount.claim('/state', 'state') } })),
    ).toEqual([]);
  });

  test('is suspended by having no replica', () =>
    expect(only(stream({ suspend: true }), 'StatefulSet').spec.replicas).toBe(0));

  test('refuses an allocator whose executors would outlive a restart', () => {
    expectFinding(
      stream({ executors: { allocation: { allocator: 'statefulset' } } }),
      'conflicting-settings',
      'direct',
    );
  });
});

describe('a Connect server', () => {
  test('is served and probed on its port', () => {
    const server = new SparkConnectServer(newCluster(), 'Sql', { conf: { 'spark.connect.grpc.binding.port': 9000 } });
    expect(server.url).toBe('sc://sql-connect.team.svc:9000');
    expect(only(server, 'Service').spec.ports).toMatchObject([{ port: 9000 }]);
    expect(mainOf(only(server, 'StatefulSet').spec.template).readinessProbe.tcpSocket).toEqual({ port: 9000 });
  });

  test("cannot take the driver's own port", () => {
    expectFinding(new SparkConnectServer(newCluster(), 'Sql', { port: 4040 }), 'invalid-pod', '4040/TCP twice');
  });

  test('needs its package on Spark 3.5', () => {
    expectFinding(
      new SparkConnectServer(newCluster({ image: 'apache/spark:3.5.8' }), 'Sql'),
      'property-version',
      'spark-connect_2.12:3.5.8',
    );
  });
});

describe('a history server', () => {
  const propertiesByName = (cluster: any) =>
    Object.fromEntries(
      all(cluster, 'ConfigMap').map(({ metadata, data }) => [
        metadata.labels['openflow/workload'],
        parse(data['spark.properties']),
      ]),
    );

  test("gets the logs of its cluster's jobs, from before and after it, unless they opt out", () => {
    const cluster = newCluster();
    new SparkJob(cluster, 'Before', { main: JAR });
    new SparkHistoryServer(cluster, 'History', { logDir: 's3a://logs/events', retention: Duration.days(7) });
    new SparkJob(cluster, 'After', { main: JAR });
    new SparkJob(cluster, 'Quiet', { main: JAR, eventLog: false });
    const logging = { 'spark.eventLog.enabled': 'true', 'spark.eventLog.dir': 's3a://logs/events' };
    expect(propertiesByName(cluster)).toMatchObject({
      before: logging,
      after: logging,
      quiet: { 'spark.eventLog.enabled': 'false' },
      history: { 'spark.history.fs.logDirectory': 's3a://logs/events', 'spark.history.fs.cleaner.maxAge': '604800s' },
    });
  });

  test("takes the cluster's way to storage but not its drivers' size, and has no token", () => {
    const cluster = newCluster({
      conf: { 'spark.driver.memoryOverhead': '9g', 'spark.kubernetes.file.upload.path': 's3a://up' },
    });
    cluster.with(
      new SparkDefaults({ driver: { memory: Size.gibibytes(16) }, hadoop: { conf: { 'fs.s3a.endpoint': 'minio' } } }),
    );
    const server = new SparkHistoryServer(cluster, 'History', { logClaim: 'events' });
    const pod = only(server, 'StatefulSet').spec.template;
    expect(propertiesOf(server)['spark.hadoop.fs.s3a.endpoint']).toBe('minio');
    expect(mainOf(pod).resources.limits.memory).toBe('1408Mi');
    expect(pod.spec.automountServiceAccountToken).toBe(false);
    expect(volumeOf(pod, mountsOf(pod)['/var/spark-events']).persistentVolumeClaim.claimName).toBe('events');
    expect(server.url).toBe('http://history.team.svc:18080');
  });

  test('logs in with a keytab by its own properties', () => {
    const kerberos = { principal: 'history@EXAMPLE', keytab: Value.fromSecret('history', 'keytab') };
    expect(
      propertiesOf(new SparkHistoryServer(newCluster(), 'History', { logDir: 'hdfs:///logs', kerberos })),
    ).toMatchObject({
      'spark.history.kerberos.enabled': 'true',
      'spark.history.kerberos.keytab': '/mnt/secrets/kerberos-keytab/keytab',
    });
  });

  test('needs one place for logs, and is alone in its cluster', () => {
    expectFinding(new SparkHistoryServer(newCluster(), 'History', {}), 'conflicting-settings', 'logDir');
    const cluster = newCluster();
    for (const id of ['One', 'Two']) new SparkHistoryServer(cluster, id, { logDir: 'hdfs://names/logs' });
    expectFinding(cluster, 'conflicting-settings', 'chart/Team/One');
  });
});

describe('a submit profile', () => {
  const grantsOf = (profile: SubmitProfile) =>
    all(profile, 'Role')
      .find(({ metadata }) => metadata.name === 'adhoc-submitter')
      .rules.map((rule: any) => `${rule.resources}: ${rule.verbs}`);

  test('in cluster mode has both templates and their sizes, under a name that never changes', () => {
    const profile = new SubmitProfile(newCluster(), 'Adhoc', {
      driver: { memoryOverhead: Size.gibibytes(1), tolerations: [{ key: 'a' }] },
    });
    const { metadata, data, immutable } = only(profile, 'ConfigMap');
    expect([metadata.name, immutable]).toEqual(['adhoc-profile', undefined]);
    expect(profile.files).toEqual(data);
    expect(JSON.parse(data['driver-pod.json']).spec.tolerations).toEqual([{ key: 'a' }]);
    expect(parse(data['spark-defaults.conf'])).toMatchObject({
      'spark.submit.deployMode': 'cluster',
      'spark.driver.memoryOverhead': '1024m',
      'spark.kubernetes.driver.podTemplateFile': '/opt/spark/profile/driver-pod.json',
      'spark.kubernetes.authenticate.driver.serviceAccountName': 'team-spark',
    });
    expect(grantsOf(profile)).toEqual([
      'configmaps: create,delete,patch',
      'pods: create,delete,get,list,watch',
      'services: create,delete,patch',
    ]);
  });

  test('is checked against the quota', () => {
    expectFinding(new SubmitProfile(newCluster({ quota: { cpu: 2 } }), 'Adhoc'), 'quota-exceeded', 'It needs 3');
  });

  test('grants the submitter what its Spark and its feature steps create, and what is asked for', () => {
    const driver = { featureSteps: ['org.apache.spark.deploy.k8s.features.VolcanoFeatureStep'] };
    const profile = new SubmitProfile(newCluster({ image: 'apache/spark:4.2.0' }), 'Adhoc', { driver });
    profile.grantSubmitter({ resource: 'pods/log', verbs: ['get'] });
    expect(grantsOf(profile)).toEqual(
      expect.arrayContaining([
        'networkpolicies: create,delete,patch',
        'podgroups: create,delete,patch',
        'pods/log: get',
      ]),
    );
  });

  test('in client mode gives the pod that the driver needs, with its rights', () => {
    const cluster = newCluster();
    new SparkHistoryServer(cluster, 'History', { logClaim: 'events' });
    const hadoop = { conf: { 'fs.s3a.secret.key': Value.fromSecret('s3', 'key') } };
    const profile = new SubmitProfile(cluster, 'Adhoc', {
      deployMode: DeployMode.CLIENT,
      submitterAccount: 'notebook',
      hadoop,
      driver: { tolerations: [{ key: 'a' }] },
    });
    const properties: any = parse(profile.files['spark-defaults.conf']!);
    const pod = profile.clientPod;
    const variables = [
      ...Object.values<string>(properties)
        .join()
        .matchAll(/\$\{env[.:](\w+)\}/g),
    ].map(([, name]) => name);
    expect(variables).toHaveLength(3);
    expect(Object.keys(envOf(pod))).toEqual(expect.arrayContaining(variables));
    expect(mountsOf(pod)).toMatchObject({
      [envOf(pod).SPARK_CONF_DIR]: 'spark-profile',
      '/var/spark-events': 'spark-events',
    });
    expect(pod.spec).toMatchObject({ serviceAccountName: 'notebook', tolerations: [{ key: 'a' }] });
    expect(only(profile, 'RoleBinding').subjects[0].name).toBe('notebook');
    expect(properties['spark.kubernetes.driver.podTemplateFile']).toBeUndefined();
  });

  test("in client mode refuses what only spark-submit's own driver pod could have", () => {
    const conf = { 'spark.kubernetes.driver.pod.featureSteps': 'a.B' };
    expectFinding(
      new SubmitProfile(newCluster(), 'Adhoc', { deployMode: DeployMode.CLIENT, conf }),
      'refused-property',
      'featureSteps',
    );
  });
});
