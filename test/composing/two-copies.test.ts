// As when a platform team's library brings its own copy, or after npm link or jest.resetModules().
import { ApiObject } from 'cdk8s';
import * as first from 'cdk8s-openflow';
import { Construct } from 'constructs';
import { version } from '../../package.json';
import { PROGRAMS } from '../stability/programs';
import {
  expectError,
  expectFinding,
  findingsOf,
  IMAGE,
  JAR,
  newChart,
  newCluster,
  newJob,
  synth,
} from '../support/sample';

jest.spyOn(console, 'warn').mockImplementation();

function anotherCopy(itsVersion = version) {
  jest.resetModules();
  jest.doMock('../../package.json', () => ({ version: itsVersion }));
  return { ...jest.requireActual('cdk8s-openflow'), ...jest.requireActual('cdk8s-openflow/testing') };
}
const second = anotherCopy();

test('the second is really another copy', () => expect(second.SparkJob).not.toBe(first.SparkJob));

test("one copy's values and mixins give the other's job the same objects", () => {
  const declare = (lib: typeof first) => {
    const cluster = newCluster();
    const runtimeClass = new lib.UlimitRuntimeClass(cluster, 'Limits');
    const config = new lib.YuniKornConfig(cluster, 'Queues', { submitAcl: lib.YuniKornAcl.everyone() });
    cluster.with(new lib.SparkDefaults({ driver: { cores: 2 } }), new lib.Monitoring());
    const props = {
      main: lib.Main.script(first.TextFile.fromText('a.py', 'pass')),
      env: { HOME_DIR: lib.Value.expand('$(SPARK_USER)/x'), SPARK_USER: 'me' },
      dependencies: { pyFiles: [lib.TextFile.fromText('b.py', 'pass')] },
      volumes: { data: lib.Mount.emptyDir('/data') },
      executors: new lib.ExecutorTemplate(cluster, 'Executors', { count: 1 }),
      rbac: new lib.RbacBundle(cluster, 'Own'),
      podSecurity: lib.PodSecurity.restricted(),
      ulimits: new lib.Ulimits({ runtimeClass }),
      distribution: lib.Distribution.spark({ version: '4.1.2' }),
    };
    return synth(newJob(props, cluster).with(new lib.YuniKorn({ queue: new lib.YuniKornQueue(config, 'Etl') })));
  };
  expect(declare(second)).toEqual(declare(first));
});

test("the checks see one copy's job in the other's cluster and queue", () => {
  const job = new second.SparkJob(newCluster({ quota: { cpu: 1 } }), 'Job', { main: JAR });
  expectError(job, 'quota-exceeded');
  const queued = newJob();
  const queue = new second.VolcanoQueue(queued.cluster, 'Q', { capability: { cpu: 1 } });
  expectError(queued.with(new second.Volcano({ queue })), 'gang-never-fits');
});

test("one copy's test helpers read the other's app", () => {
  expect(second.findingsOf(newJob({ retries: -1 }))).toMatchObject([{ id: 'invalid-prop' }]);
  const app = newChart().node.root as any;
  PROGRAMS.features!(app);
  expect(second.snapshotOf(app)).toContain('kind: Job');
});

test('two versions in one app are refused', () => {
  const other = anotherCopy('99.0.0');
  const message = `both cdk8s-openflow ${version} and 99.0.0. Fix: Install one version`;
  expect(() => new other.SparkJob(newCluster(), 'Job', { main: JAR })).toThrow(message);
  expect(() => other.findingsOf(newJob())).toThrow(message);
  expect(synth(new other.SparkJob(newChart(), 'Job', { image: IMAGE, main: JAR }))).toHaveLength(6);
});

test('a construct of the first release, which shared no state, is refused', () => {
  const cluster = newCluster();
  const declaredBy = new Construct(cluster, 'Old');
  Object.assign(new ApiObject(declaredBy, 'Resource', { apiVersion: 'batch/v1', kind: 'Job' }), { declaredBy });
  expect(findingsOf(cluster)).toMatchObject([{ id: 'version-mismatch', path: 'chart/Team/Old' }]);
});

test('a class that only shares its name is refused as such', () => {
  class Main {}
  expectFinding(newJob({ main: new Main() as any }), 'invalid-prop', 'main is a Main of another version');
});
