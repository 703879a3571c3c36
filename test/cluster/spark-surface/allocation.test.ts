/**
 * @needs node spark-4.1
 */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { apply, getJson, makeVolumes } from '../rig';
import { deploy, newSite, objectOf } from '../support/deploy';
import { callsOf, grantsOf, inPod, jobEnds, logsOf, pods, runningPods, until } from '../support/observe';
import { elastic, statefulSetAllocator } from './scenarios';

const SCENARIOS = require.resolve('./scenarios');
const WORKERS = 'openflow/role=worker';

test('dynamic allocation grows and shrinks, on on-demand claims and encrypted RPC, with no denied call', async () => {
  const site = await newSite('elastic');
  const { namespace, data } = site;
  const storageClass = namespace;
  await makeVolumes({ storageClass, count: 4, size: '1Gi' });
  await apply({
    apiVersion: 'v1',
    kind: 'Secret',
    metadata: { namespace, name: 'rpc' },
    stringData: { secret: 'rpc-shared-words' },
  });
  const claims = async () =>
    (await getJson(['pvc', '-n', namespace])).items.filter(
      (claim: any) => claim.spec.storageClassName === storageClass,
    );
  const chart = await deploy(SCENARIOS, elastic, { ...site, storageClass });
  expect(objectOf(chart, 'ConfigMap').data['spark.properties']).toContain('spark.dynamicAllocation.minExecutors=1\n');

  const grown = await until(namespace, 'three executors', async () => {
    const running = await runningPods(namespace, WORKERS);
    return running.length === 3 && running;
  });
  for (const pod of grown)
    await until(
      namespace,
      'a task to write to its claim',
      async () => (await inPod(pod, 'cat /scratch/proof; true')) === 'written',
    );
  const mounted = grown.map(
    (pod) => pod.spec.volumes.find(({ name }: any) => name === 'spark-local-dir-1').persistentVolumeClaim.claimName,
  );
  expect((await claims()).map((claim: any) => claim.metadata.name).sort()).toEqual(mounted.sort());
  expect(await inPod(grown[0], 'ls /scratch')).toContain('blockmgr-');
  expect(await logsOf(grown[0])).toMatch(/authentication enabled/);
  expect(JSON.stringify(grown)).not.toMatch(/rpc-shared-words|_SPARK_AUTH_SECRET/);

  writeFileSync(join(data, 'open'), '');
  await until(namespace, 'one executor', async () => (await pods(namespace, WORKERS)).length === 1);
  writeFileSync(join(data, 'done'), '');
  await jobEnds(namespace, objectOf(chart, 'Job').metadata.name);

  expect(await logsOf((await pods(namespace, 'openflow/role=leader'))[0])).toContain('TOTAL 6');
  await until(namespace, 'the claims to go', async () => (await claims()).length === 0);
  const { denied, made } = await callsOf(namespace, 'analytics-spark');
  expect(denied).toEqual([]);
  const beyondTheDefault = grantsOf(objectOf(chart, 'Role')).filter((grant) => /claims|patch/.test(grant));
  expect(made).toEqual(expect.arrayContaining(beyondTheDefault));
});

test('the statefulset allocator works with the rights that it is given', async () => {
  const site = await newSite('allocator');
  const { namespace } = site;
  const chart = await deploy(SCENARIOS, statefulSetAllocator, site);

  await jobEnds(namespace, objectOf(chart, 'Job').metadata.name);

  expect(await logsOf((await pods(namespace, 'openflow/role=leader'))[0])).toContain('SUM 10');
  const { denied, made } = await callsOf(namespace, 'analytics-spark');
  expect(denied).toEqual([]);
  expect(made).toContain('create statefulsets');
});
