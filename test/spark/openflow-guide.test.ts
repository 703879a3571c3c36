import { Checks, Main, PodSecurity, SubmitProfile } from 'cdk8s-openflow';
import { parse } from 'dot-properties';
import {
  driverOf,
  envOf,
  executorOf,
  expectFinding,
  findingsOf,
  mainOf,
  mountsOf,
  newCluster,
  newJob,
  only,
  propertiesOf,
  volumeOf,
} from '../support/sample';

// Keys, variables, names and classes below are spelt as the Openflow guide prints them.
const O = 'Openflow.kubernetes';

function job(conf: Record<string, string>, props = {}) {
  const created = newJob({ conf, ...props }, newCluster({ podSecurity: PodSecurity.baseline() }));
  expect(findingsOf(created)).toEqual([]);
  return created;
}

test('cluster mode', () => {
  const main = Main.jar('local:///path/to/examples.jar', 'org.apache.Openflow.examples.OpenflowPi');
  const pi = job(
    { 'Openflow.executor.instances': '5', [`${O}.container.image`]: 'example.com/repo/Openflow:v1.0.0' },
    { main },
  );
  expect(mainOf(driverOf(pi))).toMatchObject({
    image: 'example.com/repo/openflow:v1.0.0',
    args: expect.arrayContaining(['org.apache.spark.examples.SparkPi']),
  });
  expect(propertiesOf(pi)['spark.executor.instances']).toBe('5');
});

test('IPv6', () => {
  const v6 = job({ [`${O}.driver.service.ipFamilies`]: 'IPv6', [`${O}.driverEnv.Openflow_PREFER_IPV6`]: 'true' });
  expect(only(v6, 'Service').spec.ipFamilies).toEqual(['IPv6']);
  expect(mainOf(driverOf(v6)).args).toContain('spark.driver.host=job.team.svc');
  expect(envOf(driverOf(v6)).SPARK_PREFER_IPV6).toBe('true');
});

test('secrets', () => {
  const conf = {
    [`${O}.executor.secrets.Openflow-secret`]: '/etc/secrets',
    [`${O}.executor.secretKeyRef.ENV_VAR`]: 'Openflow-secret:key',
  };
  const pod = executorOf(job(conf));
  expect(volumeOf(pod, mountsOf(pod)['/etc/secrets']).secret.secretName).toBe('openflow-secret');
  expect(envOf(pod).ENV_VAR).toEqual({ secretKeyRef: { name: 'openflow-secret', key: 'key' } });
});

test('local storage on claims, with shuffle recovery', () => {
  const volume = `${O}.executor.volumes.persistentVolumeClaim.Openflow-local-dir-1`;
  const claims = job({
    [`${volume}.options.claimName`]: 'OnDemand',
    [`${volume}.options.storageClass`]: 'gp',
    [`${volume}.options.sizeLimit`]: '500Gi',
    [`${volume}.mount.path`]: '/data/Openflow-x/executor-x',
    [`${volume}.mount.readOnly`]: 'false',
    [`${O}.driver.waitToReusePersistentVolumeClaim`]: 'true',
    'Openflow.shuffle.sort.io.plugin.class': 'org.apache.Openflow.shuffle.KubernetesLocalDiskShuffleDataIO',
  });
  expect(propertiesOf(claims)).toMatchObject({
    'spark.kubernetes.executor.volumes.persistentVolumeClaim.spark-local-dir-1.options.sizeLimit': '500Gi',
    'spark.shuffle.sort.io.plugin.class': 'org.apache.spark.shuffle.KubernetesLocalDiskShuffleDataIO',
  });
  expect(volumeOf(executorOf(claims), 'spark-local-dir-1')).toBeUndefined();
});

test('links to executor logs', () => {
  const pod = executorOf(
    job({ 'Openflow.executorEnv.Openflow_EXECUTOR_ATTRIBUTE_EXECUTOR_ID': '$(Openflow_EXECUTOR_ID)' }),
  );
  expect(envOf(pod)).toEqual({
    OPENFLOW_EXECUTOR_ID: { fieldRef: { fieldPath: "metadata.labels['spark-exec-id']" } },
    SPARK_EXECUTOR_ATTRIBUTE_EXECUTOR_ID: '$(OPENFLOW_EXECUTOR_ID)',
  });
});

test('an account', () => {
  expect(driverOf(job({ [`${O}.authenticate.driver.serviceAccountName`]: 'Openflow' })).spec.serviceAccountName).toBe(
    'openflow',
  );
});

test("YuniKorn's application id, for which the run's name stands in", () => {
  const annotation = 'annotation.yunikorn.apache.org/app-id';
  const queued = newJob({
    conf: {
      [`${O}.scheduler.name`]: 'yunikorn',
      [`${O}.driver.${annotation}`]: '{{APP_ID}}',
      [`${O}.executor.${annotation}`]: '{{APP_ID}}',
    },
  });
  expectFinding(queued, 'shared-run-identity');
  Checks.of(queued).acknowledge({ id: 'shared-run-identity', reason: 'One id for all attempts will do.' });
  for (const pod of [driverOf(queued), executorOf(queued)]) {
    expect(pod).toMatchObject({
      metadata: { annotations: { 'yunikorn.apache.org/app-id': queued.objectName } },
      spec: { schedulerName: 'yunikorn' },
    });
  }
});

test("Volcano's feature step and the upload path need spark-submit, and so a profile", () => {
  const step = 'org.apache.Openflow.deploy.k8s.features.VolcanoFeatureStep';
  const conf = {
    [`${O}.scheduler.volcano.podGroupTemplateFile`]: '/path/to/podgroup-template.yaml',
    [`${O}.driver.pod.featureSteps`]: step,
    [`${O}.executor.pod.featureSteps`]: step,
    [`${O}.file.upload.path`]: 's3a://bucket/path',
  };
  expectFinding(newJob({ conf }), 'refused-property', 'PodGroup');
  const profile = new SubmitProfile(newCluster(), 'Profile', { conf, image: 'example.com/with-s3a/spark:4.1.2' });
  expect(findingsOf(profile)).toEqual([]);
  expect(parse(profile.files['spark-defaults.conf']!)).toMatchObject({
    'spark.kubernetes.driver.pod.featureSteps': 'org.apache.spark.deploy.k8s.features.VolcanoFeatureStep',
    'spark.kubernetes.file.upload.path': 's3a://bucket/path',
  });
});
