import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import {
  Main,
  ScheduledSparkJob,
  SparkConnectServer,
  SparkDefaults,
  SparkHistoryServer,
  SparkJob,
  SparkJobTemplate,
  StreamingSparkJob,
  SubmitProfile,
  TextFile,
} from 'cdk8s-openflow';
import type { Construct } from 'constructs';
import { envOf, expectFinding, findingsOf, JAR, mainOf, newCluster, newJob, PYTHON, synth } from '../support/sample';
import { container, filesOf, podsOf, repo } from './support';

const SOURCES = {
  'etl/__init__.py': '',
  'etl/clean/__init__.py': 'from .names import tidy\n',
  'etl/clean/names.py': 'tidy = str.title\n',
  'etl/data/país list.csv': 'é,$(HOME)\n',
  'etl/names.py': 'other = 1\n',
};
const LITTER = { 'etl/__pycache__/a.txt': '', 'etl/a.pyc': Buffer.from([0]), 'etl/.env': 'A=1', 'etl/.git/HEAD': '' };
const etl = (more = {}) => join(repo({ ...SOURCES, ...more }), 'etl');
const jobWith = (...pyPackages: string[]) => newJob({ main: PYTHON, dependencies: { pyPackages } });

const WAYS: [string, (scope: Construct, props: object) => Construct][] = [
  ['job', (scope, props) => new SparkJob(scope, 'A', { main: PYTHON, ...props })],
  ['schedule', (scope, props) => new ScheduledSparkJob(scope, 'A', { main: PYTHON, schedule: '0 2 * * *', ...props })],
  ['template', (scope, props) => new SparkJobTemplate(scope, 'A', { main: PYTHON, ...props })],
  [
    'stream',
    (scope, props) => new StreamingSparkJob(scope, 'A', { main: PYTHON, checkpointDir: 'hdfs://n/c', ...props }),
  ],
  ['Connect server', (scope, props) => new SparkConnectServer(scope, 'A', props)],
];

test.each(WAYS)('both pods of a %s have the package in one mount', (_, create) => {
  const workload = create(newCluster(), { dependencies: { pyPackages: [etl(LITTER)] } });
  expect(findingsOf(workload)).toEqual([]);
  expect(podsOf(workload)).toHaveLength(2);
  for (const pod of podsOf(workload)) {
    const files = Object.entries(filesOf(workload, pod)).filter(([path]) => path.includes('/packages/'));
    expect(files).toEqual(Object.entries(SOURCES).map(([path, text]) => [`/opt/openflow/packages/${path}`, text]));
    expect(mainOf(pod).volumeMounts.filter(({ mountPath }: any) => mountPath.includes('packages'))).toHaveLength(1);
    expect(mainOf(pod).command).toContain('/opt/openflow/start/start-python.sh');
  }
});

test("the image's PYTHONPATH is kept", () => {
  const job = jobWith(etl());
  for (const pod of podsOf(job)) {
    const start = container(job, pod, 'echo "$PYTHONPATH"');
    expect(start({ PYTHONPATH: '/a b:/c' }).stdout).toBe('/opt/openflow/packages:/a b:/c\n');
    expect(start().stdout).toBe('/opt/openflow/packages\n');
  }
});

test("an overlay's command gets the package too", () => {
  const overlay = { container: { command: ['/opt/entrypoint.sh'] } };
  const [driver] = podsOf(newJob({ main: PYTHON, dependencies: { pyPackages: [etl()] }, driver: { overlay } }));
  expect(mainOf(driver).command).toContain('/opt/openflow/start/start-python.sh');
});

test('every checkout gives the same run, and an edit another', () => {
  const plain = synth(jobWith(etl()));
  expect(synth(jobWith(`${etl({ ...LITTER, 'etl/names.py': '\uFEFFother = 1\r\n' })}/`))).toEqual(plain);
  expect(synth(jobWith(etl({ 'etl/names.py': 'other = 2\n' })))).not.toEqual(plain);
});

describe('a directory is refused', () => {
  test('that is missing', () => expectFinding(jobWith('no/such'), 'unreadable-file', 'no/such', 'ENOENT'));
  test('that is a file', () => expectFinding(jobWith(join(etl(), 'names.py')), 'unreadable-file', 'not a directory'));
  test('that is a URI', () => expectFinding(jobWith('s3a://b/etl'), 'invalid-prop', 'pyFiles'));
  test('with a binary file', () =>
    expectFinding(jobWith(etl({ 'etl/a.so': Buffer.from([1, 0]) })), 'unreadable-file', 'a.so', 'binary'));
  test('with no Python', () => expectFinding(jobWith(join(etl(), 'data')), 'invalid-prop', 'no .py file'));
  test.each(['my-etl', '2etl', 'class', 'a.b'])('called %s', (name) =>
    expectFinding(jobWith(join(repo({ [`${name}/a.py`]: '' }), name)), 'invalid-prop', name, 'cannot import'),
  );
  test.each([
    ['..', 'leads back'],
    ['link', 'leads back'],
    ['gone', 'ENOENT'],
  ])('with a link to %s', (target, phrase) => {
    const directory = etl();
    symlinkSync(target, join(directory, 'clean/link'));
    expectFinding(jobWith(directory), 'unreadable-file', 'clean/link', phrase);
  });
  test('whose name another has', () =>
    expectFinding(jobWith(etl(), etl({ 'etl/b.py': '' })), 'conflicting-settings', 'two packages called etl'));
});

describe('defaults', () => {
  const dependencies = { pyPackages: [etl()], requirements: TextFile.fromText('requirements.txt', 'six\n') };

  test.each<[string, (scope: Construct) => Construct]>([
    ['a JVM main', (scope) => new SparkJob(scope, 'A', { main: JAR })],
    ['a SQL main', (scope) => new SparkJob(scope, 'A', { main: Main.sql(TextFile.fromText('a.sql', 'SELECT 1')) })],
    ['the history server', (scope) => new SparkHistoryServer(scope, 'A', { logDir: 'hdfs://n/logs' })],
    ['a JVM profile', (scope) => new SubmitProfile(scope, 'A')],
  ])('do not change %s', (_, create) => {
    const cluster = newCluster();
    cluster.with(new SparkDefaults({ dependencies }));
    const workload = create(cluster);
    expect(findingsOf(workload)).toEqual([]);
    expect(synth(workload)).toEqual(synth(create(newCluster())));
  });

  test("add to a job's own packages", () => {
    const cluster = newCluster();
    cluster.with(new SparkDefaults({ dependencies }));
    const pyPackages = [etl(), join(repo({ 'own/a.py': '' }), 'own')];
    const job = newJob({ main: PYTHON, dependencies: { pyPackages } }, cluster);
    expect(Object.keys(filesOf(job, podsOf(job)[1])).join()).toMatch(/etl\/names.py.*own\/a.py/);
  });
});

test('a JVM main that asks for a package is told', () =>
  expectFinding(newJob({ dependencies: { pyPackages: [etl()] } }), 'ignored-setting', 'pyPackages'));

test('a submit profile refuses a package', () => {
  const profile = new SubmitProfile(newCluster(), 'A', { dependencies: { pyPackages: [etl()] } });
  expectFinding(profile, 'refused-property', 'pyPackages');
});

describe('pyFiles', () => {
  const directory = etl();
  const fix = (path: string) => `pyPackages: ['${path}']`;
  const jobOf = (...pyFiles: (string | TextFile)[]) => newJob({ main: PYTHON, dependencies: { pyFiles } });

  test('warns once of the modules of a package', () => {
    const job = jobOf(...['__init__.py', 'names.py'].map((name) => TextFile.fromPath(join(directory, name))));
    expect(findingsOf(job).map(({ severity }) => severity)).toEqual(['warning']);
    expectFinding(job, 'flattened-package', fix(directory));
  });
  test('warns of a directory', () => {
    const path = relative('.', directory);
    expect(findingsOf(jobOf(path)).find(({ id }) => id === 'flattened-package')?.fix).toContain(fix(path));
  });
  test('accepts a lone module', () =>
    expect(findingsOf(jobOf(TextFile.fromPath(join(repo({ 'a.py': '' }), 'a.py'))))).toEqual([]));
});

describe('what is too large', () => {
  const large = (kibibytes: number) => '#'.repeat(kibibytes * 1024);

  test('a package names its largest file', () => {
    const job = jobWith(etl({ 'etl/data/big.csv': large(1100) }));
    expectFinding(job, 'files-too-large', 'the package etl', '1100 KiB in etl/data/big.csv', 'dependencies.pyFiles');
  });
  test("a schedule's package counts twice", () => {
    const job = WAYS[1]![1](newCluster(), { dependencies: { pyPackages: [etl({ 'etl/big.py': large(140) })] } });
    expectFinding(job, 'files-too-large', 'the package etl', 'dependencies.pyFiles');
  });
  test('a file gets a URI', () => {
    const job = newJob({ dependencies: { files: [TextFile.fromText('big.csv', large(1100))] } });
    expectFinding(job, 'files-too-large', 'big.csv (1100 KiB)', 's3a://bucket/big.csv', 'dependencies.files');
  });
});

describe('mavenMirror', () => {
  const [mavenMirror, packages] = ['https://mirror.example/maven', ['com.example:lib:1']];
  const mirrorsOf = (job: Construct) => podsOf(job).map((pod) => envOf(pod).DEFAULT_ARTIFACT_REPOSITORY);

  test('the narrowest goes to the driver', () => {
    const cluster = newCluster();
    cluster.with(new SparkDefaults({ dependencies: { mavenMirror: 'https://wide.example', packages } }));
    expect(mirrorsOf(newJob({ dependencies: { mavenMirror } }, cluster))).toEqual([mavenMirror, undefined]);
  });
  test('changes nothing without packages', () =>
    expect(synth(newJob({ dependencies: { mavenMirror } }))).toEqual(synth(newJob())));
  test('gives way to Ivy settings, and says so', () => {
    const job = newJob({ dependencies: { mavenMirror, packages }, conf: { 'spark.jars.ivySettings': '/opt/ivy.xml' } });
    expectFinding(job, 'ignored-setting', 'mavenMirror', 'ivySettings');
  });
});
