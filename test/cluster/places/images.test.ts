/** @needs control-plane spark-4.3 */
import { chmodSync, copyFileSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { App, Chart } from 'cdk8s';
import { Distribution } from 'cdk8s-openflow';
import { apply, images, kubectl, sparkHome } from '../rig';
import { run } from '../rig/command';
import { cdk8sSynth, newSite, objectOf } from '../support/deploy';
import { callsOf, jobEnds, pods } from '../support/observe';
import { readTotals, writeOrders } from '../support/orders';
import { runPodsAsProcesses, type PodProcesses } from '../support/processes';
import { everyEngine, mr3, rollup } from './images-scenarios';

const EMR = 'example.test/spark/emr-8.0.0:latest';
const UID = 1000770123;

let processes: PodProcesses | undefined;
afterEach(async () => {
  await processes?.stop();
  processes = undefined;
});

function objectsOf<T>(scenario: (chart: Chart, params: T) => void, params: T): any[] {
  const chart = new Chart(new App(), 'analytics');
  scenario(chart, params);
  return chart.toJson();
}

test.each([
  ['Spark 4.3', images.spark43, { 'spark.task.cpus': '0.5' }],
  ["an image with EMR's home and entrypoint", EMR, undefined],
])('a job with the dated defaults reaches its result on %s', async (_, image, conf) => {
  const site = await newSite('image');
  const { namespace, data } = site;
  const expected = writeOrders(data);
  const baked = { [EMR]: { from: images.spark43, layout: Distribution.emr() } };
  const running = (processes = await runPodsAsProcesses(namespace, { images: baked }));
  const chart = await cdk8sSynth(require.resolve('./images-scenarios'), rollup, { ...site, image, conf });
  await kubectl(['apply', '-f', chart.file]);
  await jobEnds(namespace, objectOf(chart, 'Job').metadata.name);

  expect(await readTotals(join(data, 'totals'))).toEqual(expected);
  const [driver] = await pods(namespace, 'openflow/role=leader');
  const { denied, events } = await callsOf(namespace, driver.spec.serviceAccountName);
  expect(denied).toEqual([]);
  expect(driver.spec.containers[0].command[1]).toBe('/opt/openflow/launcher/openflow-launcher');
  expect(running.logOf(driver)).toContain('Running Spark version 4.3.0');
  const [, executor] = /(\S+-exec-1)\b/.exec(events.map(({ name }) => name).join(' '))!;
  expect(running.logOf(executor!)).toContain('Finished task');
  for (const pod of [driver, executor]) expect(running.logOf(pod)).toMatch(/^openflow-limit \S+ reached=\d+/m);
});

test("Hadoop's login fails for a uid without a name, and works with the generated passwd file", async () => {
  const probe = await run('env', ['LD_PRELOAD=libnss_wrapper.so', 'true']);
  if (process.getuid!() !== 0 || probe.stderr) {
    return void process.stderr.write("\nSKIPPED: Hadoop's login under another uid needs root and libnss-wrapper.\n");
  }
  const objects = objectsOf(everyEngine, { namespace: 'login', uid: UID });
  const { spec } = objects.find(({ kind }) => kind === 'Job').spec.template;
  const mount = spec.containers[0].volumeMounts.find(({ mountPath }) => mountPath === '/etc/passwd');
  const { name, items } = spec.volumes.find((volume) => volume.name === mount.name).configMap;
  const { data } = objects.find(({ kind, metadata }) => kind === 'ConfigMap' && metadata.name === name);
  const passwd = data[items?.find(({ path }) => path === mount.subPath).key ?? mount.subPath];

  // The cache is in a home that the other uid cannot enter.
  const folder = mkdtempSync(join(tmpdir(), 'openflow-login-'));
  try {
    chmodSync(folder, 0o755);
    const jars = join(sparkHome('4.3'), 'jars');
    for (const jar of readdirSync(jars).filter((each) => /^(hadoop-client-|slf4j-api|jcl-over)/.test(each)))
      copyFileSync(join(jars, jar), join(folder, jar));
    writeFileSync(join(folder, 'passwd'), passwd);
    const { runAsUser, runAsGroup } = spec.securityContext;
    const asUser = [`--reuid=${runAsUser}`, `--regid=${runAsGroup}`, '--clear-groups', 'env'];
    const java = ['java', '-XX:-UsePerfData', '-cp', `${folder}/*`, 'org.apache.hadoop.security.UserGroupInformation'];
    const logIn = (...env: string[]) =>
      run('setpriv', [...asUser, ...env, ...java], { cwd: folder, allowFailure: true });

    expect((await logIn()).stderr).toMatch(/LoginException.*invalid null input: name/);
    const wrapped = [`NSS_WRAPPER_PASSWD=${folder}/passwd`, 'NSS_WRAPPER_GROUP=/etc/group'];
    expect((await logIn('LD_PRELOAD=libnss_wrapper.so', ...wrapped)).stdout).toContain('User: spark');
  } finally {
    rmSync(folder, { recursive: true });
  }
});

describe('the dated defaults', () => {
  const templateOf = ({ spec }: any) => spec?.jobTemplate?.spec.template ?? spec?.template;
  /** Those of controllers, and those that an engine reads from a file. */
  const podsOf = (objects: any[]) =>
    objects.flatMap((object) => {
      const files = Object.values<string>(object.data ?? templateOf(object)?.metadata.annotations ?? {});
      const inFiles = files.filter((text) => /^\{\s*"apiVersion": "v1",\s*"kind": "Pod"/.test(text));
      return [templateOf(object) ?? [], inFiles.map((text) => JSON.parse(text))].flat();
    });
  const list = (items: object[]) => ({ input: JSON.stringify({ apiVersion: 'v1', kind: 'List', items }) });

  /** Each pod goes through validation and the namespace's Pod Security level. */
  async function expectAdmitted(namespace: string, objects: any[]) {
    await apply(objects.filter(({ kind }) => ['Namespace', 'ServiceAccount'].includes(kind)));
    const asPods = podsOf(objects).map(({ metadata, spec }, index) => ({
      ...{ apiVersion: 'v1', kind: 'Pod', spec },
      metadata: { ...metadata, namespace, name: `pod-${index}` },
    }));
    await kubectl(['apply', '--server-side', '--dry-run=server', '-f', '-'], list([...objects, ...asPods]));
  }

  test('give every pod of Spark, Flink and Kyuubi its files, in a form that is admitted', async () => {
    const namespace = `engines-${Date.now().toString(36)}`;
    const objects = objectsOf(everyEngine, { namespace, uid: UID });
    await expectAdmitted(namespace, objects);

    const keys = objects.flatMap(({ metadata, data = {} }) =>
      Object.keys(data).map((key) => `${metadata.name}/${key}`),
    );
    const all = podsOf(objects);
    const lacking = all.filter(({ spec: { containers, volumes } }) => {
      for (const { configMap } of volumes)
        for (const { key } of configMap?.items ?? []) expect(keys).toContain(`${configMap.name}/${key}`);
      const paths = containers[0].volumeMounts.map(({ mountPath }) => mountPath).join(' ');
      return !(paths.includes('/etc/passwd') && paths.includes('/opt/openflow/launcher'));
    });
    // The pods of the two profiles in client mode are the hosts of someone else's command.
    expect(lacking.map(({ metadata }) => metadata.labels['openflow/workload'])).toEqual(['notebook', 'inline-engines']);
    expect(all).toHaveLength(25);
  });

  test("leave MR3's launcher in its command", async () => {
    const namespace = `mr3-${Date.now().toString(36)}`;
    const [before, after] = [false, true].map((dated) => objectsOf(mr3, { namespace, dated })) as [any[], any[]];
    await expectAdmitted(namespace, after);
    const commands = (objects: any[]) => podsOf(objects).map(({ spec }) => spec.containers[0].command);
    expect(commands(after)).toEqual(commands(before));
    expect(commands(after).join()).toContain('ulimit');
  });
});
