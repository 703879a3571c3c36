import { ApiObject } from 'cdk8s';
import { Distribution, Main, PodSecurity, Ulimits } from 'cdk8s-openflow';
import {
  all,
  driverOf,
  executorOf,
  expectFinding,
  findingsOf,
  mainOf,
  mountsOf,
  newCluster,
  newJob,
  PYTHON,
} from '../support/sample';

const EMR = '895885662937.dkr.ecr.us-west-2.amazonaws.com/spark/emr-7.5.0:latest';
const bothPodsOf = (job: any) => [driverOf(job), executorOf(job)];

test("EMR's image is told by its name, and gets its entrypoint, its user and the directories that it writes", () => {
  const job = newJob({ image: EMR });
  for (const pod of bothPodsOf(job)) {
    expect(mainOf(pod).command.at(-1)).toBe('/usr/bin/entrypoint.sh');
    expect(pod.spec.securityContext).toMatchObject({ runAsUser: 999, runAsGroup: 1000 });
    expect(Object.keys(mountsOf(pod))).toEqual(expect.arrayContaining(['/home/hadoop', '/mnt', '/var/log/spark/user']));
  }
  expect(findingsOf(job)).toEqual([]);
});

test.each(['bitnami/spark:3.5.1', 'docker.io/bitnamilegacy/spark:4.0.0'])('%s keeps a writable root', (image) => {
  const job = newJob({ image });
  for (const pod of bothPodsOf(job)) {
    expect(mainOf(pod).command.at(-1)).toBe('/opt/bitnami/scripts/spark/entrypoint.sh');
    expect(mainOf(pod).securityContext.readOnlyRootFilesystem).toBeUndefined();
    expect(mountsOf(pod)).not.toHaveProperty(['/opt/bitnami/spark']);
  }
  expect(findingsOf(job)).toEqual([]);
});

test('a pod that could run without the preset keeps its form, and draws a warning', () => {
  const withoutLauncher = newJob({ image: EMR, ulimits: new Ulimits({ launcher: false }) });
  expect(driverOf(withoutLauncher).spec.securityContext.runAsUser).toBe(185);
  expectFinding(withoutLauncher, 'undescribed-image', 'Distribution.emr()');
  const ofTool = newJob({ image: 'example.com/spark-py:3.5.6' });
  expect(mountsOf(driverOf(ofTool))).not.toHaveProperty(['/etc/passwd']);
  expectFinding(ofTool, 'undescribed-image', 'Distribution.dockerImageTool()');
});

test.each([
  { image: 'example.com/etl:7', distribution: Distribution.dockerImageTool() },
  { image: 'apache/spark-py:v3.4.0', defaultsAsOf: '2026-12' as const },
])("docker-image-tool's image gets a passwd file: %#", (props) => {
  const job = newJob({}, newCluster(props));
  for (const pod of bothPodsOf(job)) expect(mountsOf(pod)).toHaveProperty(['/etc/passwd']);
  expect(findingsOf(job)).toEqual([]);
});

// The tags are those of the official image's versions.json.
test.each([
  ['apache/spark:4.1.2', true, false],
  ['spark:latest', true, false],
  ['spark:3.5.6-java17', true, false],
  ['apache/spark:4.1.2-python3@sha256:0123', true, false],
  ['apache/spark:4.1.2-scala', false, false],
  ['apache/spark:3.5.6-java17-scala', false, false],
  ['apache/spark:4.1.2-scala2.13-java17-ubuntu', false, false],
  ['apache/spark:4.1.2-r', false, true],
  ['apache/spark:4.1.2-scala2.13-java21-python3-r-ubuntu', true, true],
  ['example.com/spark:4.1.2-scala', true, true],
])('%s is taken to have Python: %s, and R: %s', (image, ...expected) => {
  const has = (main: Main) => !findingsOf(newJob({ image, main })).some(({ id }) => id === 'image-lacks-language');
  expect([has(PYTHON), has(Main.r('local:///a.R'))]).toEqual(expected);
});

test('OpenShift is one setting: no fixed id, and a way to its DNS', () => {
  const job = newJob({}, newCluster({ podSecurity: PodSecurity.openShift(), networkPolicy: {} }));
  for (const pod of bothPodsOf(job))
    expect(Object.keys(pod.spec.securityContext)).toEqual(['runAsNonRoot', 'seccompProfile']);
  expect(all(job, 'NetworkPolicy')[0].spec.egress[0].ports).toContainEqual({ protocol: 'UDP', port: 5353 });
  expect(findingsOf(job)).toEqual([]);
});

test("a fixed uid outside a declared OpenShift namespace's range draws a warning", () => {
  const job = newJob({}, newCluster({ createNamespace: false }));
  const metadata = { name: 'team', annotations: { 'openshift.io/sa.scc.uid-range': '1000770000/10000' } };
  new ApiObject(job.cluster!.node.scope!, 'Project', { apiVersion: 'v1', kind: 'Namespace', metadata });
  expectFinding(job, 'uid-out-of-range', '1000770000 to 1000779999', 'PodSecurity.openShift()');
});

test('an EMR image that its user has described is not held to a version from its name', () => {
  const distribution = Distribution.spark({ entrypoint: '/usr/bin/entrypoint.sh' });
  expect(findingsOf(newJob({ image: EMR.replace('7.5.0', '6.9.0'), distribution }))).toEqual([]);
});
