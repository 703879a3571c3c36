import { Main, Mount, TextFile } from 'cdk8s-openflow';
import {
  driverOf,
  executorOf,
  expectFinding,
  findingsOf,
  JAR,
  mainOf,
  mountsOf,
  newJob,
  only,
  propertiesOf,
  PYTHON,
} from '../support/sample';

const lastArgs = (job: any, count: number) => mainOf(driverOf(job)).args.slice(-count);

test('a jar comes after its class and before its arguments, and is given to the executors', () => {
  const job = newJob({ main: JAR, args: ['--day', '1'], dependencies: { jars: ['s3a://libs/a.jar'] } });
  expect(lastArgs(job, 5)).toEqual(['--class', 'com.example.Job', 'local:///opt/app/job.jar', '--day', '1']);
  expect(propertiesOf(job)['spark.jars']).toBe('s3a://libs/a.jar,local:///opt/app/job.jar');
});

test.each([
  ['python', PYTHON],
  ['r', Main.r('local:///job.R')],
])('executors are told that a %s job needs more overhead', (type, main) => {
  expect(propertiesOf(newJob({ main }))).toMatchObject({
    'spark.kubernetes.resource.type': type,
    'spark.kubernetes.memoryOverheadFactor': '0.4',
  });
});

test('a script travels in the ConfigMap, and only the driver mounts it', () => {
  const job = newJob({ main: Main.script(TextFile.fromText('job.py', 'print(1)')) });
  expect(only(job, 'ConfigMap').data['job.py']).toBe('print(1)');
  expect(lastArgs(job, 1)).toEqual(['file:///opt/openflow/app/job.py']);
  expect(mountsOf(driverOf(job))).toHaveProperty(['/opt/openflow/app']);
  expect(mountsOf(executorOf(job))).not.toHaveProperty(['/opt/openflow/app']);
});

test.each(['/opt/app/job.py', 'file:///opt/app/job.py'])('%s means the submitter, and the fix is spelt out', (uri) => {
  expectFinding(newJob({ main: Main.python(uri) }), 'submitter-file', 'local:///opt/app/job.py');
  expectFinding(newJob({ conf: { 'spark.submit.pyFiles': uri } }), 'submitter-file', 'spark.submit.pyFiles');
});

test("a path on one of the driver's volumes is fine", () => {
  expect(
    findingsOf(newJob({ main: Main.python('/code/job.py'), volumes: { code: Mount.claim('/code', 'code') } })),
  ).toEqual([]);
});

test("a file in the image's working directory is not hidden by a volume", () => {
  const job = newJob({ main: Main.python('local:///opt/spark/work-dir/job.py') });
  for (const pod of [driverOf(job), executorOf(job)]) {
    expect(mountsOf(pod)).not.toHaveProperty(['/opt/spark/work-dir']);
    expect(mountsOf(pod)).toHaveProperty([mainOf(pod).workingDir]);
  }
});

test('two different files cannot share a name', () => {
  const [one, two] = ['1', '2'].map((code) => TextFile.fromText('job.py', code));
  expectFinding(
    newJob({ main: Main.script(one!), dependencies: { pyFiles: [two!] } }),
    'conflicting-settings',
    'job.py',
  );
});
