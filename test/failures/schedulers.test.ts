import { DeployMode, PodSecurity, SubmitProfile, Volcano, YuniKorn } from 'cdk8s-openflow';
import { driverOf, executorOf, expectFinding, newCluster, newJob, only, PYTHON } from '../support/sample';
import { declare, expectClean, gib, K8S } from './support';

const Y = 'yunikorn.apache.org/';
const LINK = 'scheduling.k8s.io/group-name';
const KUEUE = 'kueue.x-k8s.io/';

describe('a YuniKorn placeholder', () => {
  const sizes = { memory: gib(3), memoryOverhead: gib(2), pysparkMemory: gib(2), offHeapMemory: gib(1) };
  const byHand = (minResource: object, minMember = 2) =>
    newJob(
      {
        main: PYTHON,
        schedulerName: 'yunikorn',
        driver: { annotations: { [`${Y}task-groups`]: JSON.stringify([{ name: 'exec', minMember, minResource }]) } },
        executors: { ...sizes, annotations: { [`${Y}task-group-name`]: 'exec' } },
      },
      newCluster({ podSecurity: PodSecurity.baseline() }),
    );

  test('covers PySpark and off-heap memory', () => {
    const job = newJob({ main: PYTHON, executors: sizes }).with(new YuniKorn({ queue: 'root.ml' }));
    const [, executors] = JSON.parse(driverOf(job).metadata.annotations[`${Y}task-groups`]);
    expect(executors.minResource).toEqual({ cpu: '1', memory: '8Gi' });
  });

  test('that is written by hand may not be smaller than its pod, count vcore, or have no member', () => {
    expectFinding(byHand({ cpu: 1, memory: '5Gi' }), 'reservation-mismatch', '5Gi of memory where 8Gi');
    expectFinding(byHand({ vcore: 1, memory: '8Gi' }), 'reservation-mismatch', '0 of cpu');
    expectFinding(byHand({ cpu: 1, memory: '8Gi' }, 0), 'reservation-mismatch', 'ignores all of it');
    expectClean(byHand({ cpu: 2, memory: '9Gi' }));
  });
});

describe('a Volcano PodGroup', () => {
  const props = {
    executors: { memory: gib(6), cores: 2, dynamicAllocation: { min: 4, max: 9 } },
    conf: { [`${K8S}.memoryOverheadFactor`]: 0.25 },
  };
  const byHand = (spec: object) => {
    const job = newJob({ ...props, schedulerName: 'volcano', annotations: { [LINK]: 'mine' } });
    declare(job, 'PodGroup', 'mine', { spec });
    return job;
  };

  test('counts the dynamic minimum and the overhead factor', () => {
    const { spec } = only(newJob(props).with(new Volcano({ queue: 'ml' })), 'PodGroup');
    expect(spec.minResources).toEqual({ cpu: '9', memory: `${1408 + 4 * 7680}Mi` });
  });

  test('that is written by hand may not reserve too little, or wait for executors', () => {
    expectFinding(byHand({ minMember: 1, minResources: { memory: '25Gi' } }), 'reservation-mismatch', '32128Mi');
    expectFinding(byHand({ minMember: 5 }), 'reservation-mismatch', 'minMember to 1');
    expectClean(byHand({ minMember: 1, minResources: { cpu: 9, memory: '32Gi' } }));
  });

  test('exists before executors point at it, which the feature step cannot see to in client mode', () => {
    const job = newJob().with(new Volcano({ queue: 'ml' }));
    expect(executorOf(job).metadata.annotations[LINK]).toBe(only(job, 'PodGroup').metadata.name);
    const conf = { [`${K8S}.executor.pod.featureSteps`]: 'org.apache.spark.deploy.k8s.features.VolcanoFeatureStep' };
    const notebook = new SubmitProfile(newCluster(), 'Notebook', { deployMode: DeployMode.CLIENT, conf });
    for (const each of [notebook, newJob({ conf })]) expectFinding(each, 'refused-property', 'Volcano mixin');
  });

  test("is not linked by the annotation in Volcano's own domain", () =>
    expectFinding(newJob({ annotations: { 'scheduling.volcano.sh/group-name': 'mine' } }), 'ignored-setting', LINK));
});

test.each<[object, string, string]>([
  [{ labels: { [`${KUEUE}queue-name`]: 'ml' } }, 'ignored-setting', 'counts none'],
  [{ labels: { [`${KUEUE}pod-group-name`]: 'all' } }, 'reservation-mismatch', 'all its pods exist'],
  [
    { executors: { annotations: { [`${KUEUE}pod-suspending-parent`]: 'x' } } },
    'reservation-mismatch',
    'never releases',
  ],
])("Kueue's labels by hand let executors escape or hang (%#)", (props, id, phrase) =>
  expectFinding(newJob(props), id, phrase),
);
