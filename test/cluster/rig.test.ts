/**
 * Proves the test node itself, with no part of the library.
 *
 * @needs node spark-4.1 spark-3.5
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  apply,
  auditEvents,
  describeNamespace,
  getJson,
  images,
  kubectl,
  makeVolumes,
  sharedVolume,
  waitFor,
  type SharedVolume,
} from './rig';

const namespace = `rig-${Date.now().toString(36)}`;
let shared: SharedVolume;

beforeAll(async () => {
  await apply([
    {
      apiVersion: 'v1',
      kind: 'Namespace',
      metadata: { name: namespace, labels: { 'pod-security.kubernetes.io/enforce': 'restricted' } },
    },
    { apiVersion: 'v1', kind: 'ServiceAccount', metadata: { namespace, name: 'probe' } },
  ]);
  shared = await sharedVolume(namespace);
});

afterAll(() => kubectl(['delete', 'namespace', namespace, '--wait=false']));

function restrictedPod(name: string, container: object, claimName = shared.claimName) {
  return {
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: { namespace, name, labels: { app: name } },
    spec: {
      restartPolicy: 'Never',
      serviceAccountName: 'probe',
      terminationGracePeriodSeconds: 1,
      securityContext: { runAsNonRoot: true, runAsUser: 185, seccompProfile: { type: 'RuntimeDefault' } },
      containers: [
        {
          name: 'main',
          image: images.spark41,
          securityContext: {
            allowPrivilegeEscalation: false,
            readOnlyRootFilesystem: true,
            capabilities: { drop: ['ALL'] },
          },
          volumeMounts: [
            { name: 'data', mountPath: '/data' },
            { name: 'tmp', mountPath: '/tmp' },
          ],
          ...container,
        },
      ],
      volumes: [
        { name: 'data', persistentVolumeClaim: { claimName } },
        { name: 'tmp', emptyDir: {} },
      ],
    },
  };
}

/** Runs a pod to success and returns its log. */
async function outputOf(pod: ReturnType<typeof restrictedPod>): Promise<string> {
  const { name } = pod.metadata;
  await apply(pod);
  try {
    await waitFor(`${name} to succeed`, async () => {
      const { phase } = (await getJson(['pod', '-n', namespace, name])).status;
      if (phase === 'Failed') throw new Error(`${name} failed`);
      return phase === 'Succeeded';
    });
  } catch (cause) {
    throw new Error(`${cause}\n${await describeNamespace(namespace)}`, { cause });
  }
  return (await kubectl(['logs', '-n', namespace, name])).stdout;
}

test.each([
  ['4.1.4', images.spark41],
  ['3.5.10', images.spark35],
])('a restricted pod runs Spark %s on a shared volume', async (version, image) => {
  writeFileSync(
    join(shared.hostPath, 'job.py'),
    `import getpass, pathlib, pyspark
spark = pyspark.SparkContext()
total = spark.parallelize(range(10), 1).sum()
pathlib.Path("/data", spark.version).write_text(f"{getpass.getuser()} {total}")`,
  );
  await outputOf(
    restrictedPod(`spark-${version.replaceAll('.', '-')}`, {
      image,
      args: ['driver', '--master', 'local', '/data/job.py'],
      env: [{ name: 'SPARK_DRIVER_BIND_ADDRESS', valueFrom: { fieldRef: { fieldPath: 'status.podIP' } } }],
    }),
  );
  expect(readFileSync(join(shared.hostPath, version), 'utf8')).toBe('spark 45');
});

test('a pod reaches the API server by name, and its denied call is in the audit log', async () => {
  const script = `import http.client, ssl
secrets = "/var/run/secrets/kubernetes.io/serviceaccount"
api = http.client.HTTPSConnection("kubernetes.default.svc", context=ssl.create_default_context(cafile=secrets + "/ca.crt"))
api.request("GET", "/api/v1/namespaces/${namespace}/pods", headers={"Authorization": "Bearer " + open(secrets + "/token").read()})
print(api.getresponse().status)`;
  expect(await outputOf(restrictedPod('api-client', { args: ['python3', '-c', script] }))).toBe('403\n');
  expect(await auditEvents(`system:serviceaccount:${namespace}:probe`)).toEqual([
    { verb: 'list', resource: 'pods', namespace, code: 403 },
  ]);
});

test('a Service is reached by the test process, and by name from a pod', async () => {
  writeFileSync(join(shared.hostPath, 'index.html'), 'hello');
  await apply([
    restrictedPod('web', { args: ['python3', '-m', 'http.server', '--directory', '/data', '8080'] }),
    {
      apiVersion: 'v1',
      kind: 'Service',
      metadata: { namespace, name: 'web' },
      spec: { selector: { app: 'web' }, ports: [{ port: 80, targetPort: 8080 }] },
    },
  ]);
  const { clusterIP } = (await getJson(['service', '-n', namespace, 'web'])).spec;
  const response = await waitFor('the Service to answer', () =>
    fetch(`http://${clusterIP}`, { signal: AbortSignal.timeout(2000) }).catch(() => undefined),
  );
  expect(response.status).toBe(200);

  const script = 'import urllib.request; print(urllib.request.urlopen("http://web", timeout=20).read().decode())';
  expect(await outputOf(restrictedPod('web-client', { args: ['python3', '-c', script] }))).toBe('hello\n');
});

test.each(['ReadWriteOncePod', 'ReadWriteOnce'])('an on-demand %s claim is served', async (mode) => {
  const name = mode.toLowerCase();
  await makeVolumes({ storageClass: namespace, count: 1, size: '1Gi' });
  await apply({
    apiVersion: 'v1',
    kind: 'PersistentVolumeClaim',
    metadata: { namespace, name },
    spec: { storageClassName: namespace, accessModes: [mode], resources: { requests: { storage: '1Gi' } } },
  });
  const args = ['sh', '-c', 'touch /data/file && ls /data'];
  expect(await outputOf(restrictedPod(name, { args }, name))).toBe('file\n');
});

test('a pod may request more CPU than the machine has', async () => {
  const pod = restrictedPod('large', { args: ['echo', 'ran'], resources: { requests: { cpu: '40' } } });
  expect(await outputOf(pod)).toBe('ran\n');
});
