import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { Distribution, Mount, SparkDefaults, TextFile, Value, type SparkJobProps } from 'cdk8s-openflow';
import { requirementsOf } from '../../lib/spark/features/requirements';
import { envOf, expectFinding, findingsOf, mountsOf, newCluster, newJob, PYTHON, synth } from '../support/sample';
import { container, podsOf, repo } from './support';

const file = (text: string) => TextFile.fromText('requirements.txt', text);
const jobWith = (text: string, props: Partial<SparkJobProps> = {}, cluster = newCluster()) =>
  newJob({ main: PYTHON, dependencies: { requirements: file(text) }, ...props }, cluster);

/** A stand-in for an interpreter. */
function python(script: string): string {
  const path = join(repo({ 'my python': `#!/bin/bash\n${script}\n` }), 'my python');
  chmodSync(path, 0o755);
  return path;
}

test("each pod installs once, with Spark's Python and the user's variables", () => {
  const conf = { 'spark.pyspark.python': python('echo "pip $PIP_INDEX_URL $(cat "${@: -1}")"') };
  const job = jobWith('six==1.17.0\n', { conf, env: { PIP_INDEX_URL: 'https://index.example', PYTHONPATH: '/own' } });
  expect(findingsOf(job)).toEqual([]);
  for (const pod of podsOf(job)) {
    const start = container(job, pod, 'echo "$PYTHONPATH"');
    expect(start().stdout).toBe('pip https://index.example six==1.17.0\n/opt/openflow/pip/lib:/own\n');
    expect(start().stdout).toBe('/opt/openflow/pip/lib:/own\n');
    expect(mountsOf(pod)).toMatchObject({ '/opt/openflow/pip': 'openflow-pip', '/tmp': 'openflow-tmp' });
  }
});

test("executors install with the Python that the driver's variable names", () => {
  const job = jobWith('six', { driver: { env: { PYSPARK_PYTHON: python('echo pip') } } });
  for (const pod of podsOf(job)) expect(container(job, pod, '')().stdout).toBe('pip\n');
});

test('a failed install stops the pod before Spark, at each start', () => {
  const job = jobWith('six', { env: { PYSPARK_PYTHON: python('exit 2') } });
  const start = container(job, podsOf(job)[0], 'echo started');
  const failure = { status: 1, stdout: '', stderr: expect.stringContaining('pip could not install') };
  expect([start(), start()]).toEqual([failure, failure]);
});

test('an index from a Secret reaches both pods', () => {
  const job = jobWith('six', { env: { PIP_INDEX_URL: Value.fromSecret('pypi', 'url') } });
  for (const pod of podsOf(job)) expect(envOf(pod).PIP_INDEX_URL.secretKeyRef).toEqual({ name: 'pypi', key: 'url' });
});

test('a baked image installs nothing', () => {
  const distribution = Distribution.spark({ baked: true });
  expect(synth(jobWith('six', { distribution }))).toEqual(synth(newJob({ main: PYTHON, distribution })));
});

test('an empty file switches the default off', () => {
  const cluster = newCluster();
  cluster.with(new SparkDefaults({ dependencies: { requirements: file('six') } }));
  expect(synth(jobWith('# none\n', {}, cluster))).toEqual(synth(newJob({ main: PYTHON })));
});

test('the narrowest file is in force, as PowerShell saved it too', () => {
  const path = join(repo({ 'r.txt': Buffer.from('\uFEFFsix\r\n', 'utf16le') }), 'r.txt');
  const layers = [file('other'), path, undefined].map((requirements) => ({ dependencies: { requirements } }));
  expect(requirementsOf(layers)).toBe('six\n');
  expect(requirementsOf([{}])).toBeUndefined();
});

test('a missing file is named', () =>
  expectFinding(newJob({ main: PYTHON, dependencies: { requirements: 'gone.txt' } }), 'unreadable-file', 'gone.txt'));

test.each([
  '-r base.txt',
  '-rbase.txt',
  '--constraint=pins.txt',
  '-e .',
  '--editable git+https://git.example/a.git#egg=a',
  '.',
  '.[extra]',
  'wheels/a-1-py3-none-any.whl',
  'a-1.tar.gz',
  'C:\\wheels\\a',
  'a @ file:///croot/a/work',
  '--find-links ./wheels',
  '-r \\\n  base.txt',
])('%j needs a file that the pod lacks', (line) =>
  expectFinding(jobWith(`six\n${line}\n`), 'unusable-requirement', 'Line 2 of requirements.txt'),
);

test.each([
  'a[b,c]>=1.0 ; python_version < "3.12"  # see ./notes',
  'a==1 \\\n  --hash=sha256:00',
  '# -r base.txt',
  '-c https://files.example/pins.txt',
  'a @ git+ssh://git@git.example/a.git@v1',
  'https://files.example/a-1-py3-none-any.whl',
  '--index-url https://${USER}:${TOKEN}@index.example/simple',
  '--no-index\n--find-links /wheels\n/wheels/a.whl',
  'pyspark-stubs',
])('%j is accepted', (line) => {
  expect(findingsOf(jobWith(line, { volumes: { wheels: Mount.configMap('/wheels', 'wheels') } }))).toEqual([]);
});

test.each([
  '--index-url https://me:hunter2hunter2hunter2@index.example/simple',
  'a @ git+https://hunter2hunter2hunter2@git.example/a.git',
  '# -i https://me:hunter2@index.example',
])('%j has a credential', (line) => {
  const job = jobWith(`six\n${line}`);
  expectFinding(job, 'secret-in-clear', 'Line 2', 'PIP_INDEX_URL');
  expect(JSON.stringify(findingsOf(job))).not.toContain('hunter2');
});

test('pyspark is not worth its download', () => expectFinding(jobWith('pyspark==4.1.2'), 'ignored-setting', 'pyspark'));

test('a Python in an archive comes too late', () => {
  const conf = { 'spark.pyspark.python': './env/bin/python', 'spark.archives': 'local:///opt/env.tgz#env' };
  expectFinding(jobWith('six', { conf }), 'conflicting-settings', 'unpacks');
});
