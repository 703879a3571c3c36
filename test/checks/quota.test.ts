import { ApiObject, JsonPatch, Size } from 'cdk8s';
import { Mount } from 'cdk8s-openflow';
import { expectFinding, findingsOf, newCluster, newJob } from '../support/sample';

function beside(job: any, kind: string, spec: object) {
  return new ApiObject(job.cluster, kind, {
    apiVersion: 'v1',
    kind,
    metadata: { name: 'theirs', namespace: 'team' },
    spec,
  });
}

test('a job that fills its quota exactly fits, and one MiB less does not', () => {
  const job = (memory: number) =>
    newJob({}, newCluster({ quota: { cpu: 3, memory: Size.mebibytes(memory), pods: 3 } }));
  expect(findingsOf(job(3 * 1408))).toEqual([]);
  expectFinding(job(3 * 1408 - 1), 'quota-exceeded', '4224Mi', '1408Mi for the driver and 2 x 1408Mi', 'at most 1 ');
});

test('sidecars, devices and claims count', () => {
  const sidecars = [{ name: 's', image: 's', resources: { requests: { cpu: '1' } } }];
  expectFinding(newJob({ sidecars }, newCluster({ quota: { cpu: 5 } })), 'quota-exceeded', 'It needs 6 ');
  const resources = { gpu: { amount: 2, vendor: 'nvidia.com' } };
  expectFinding(
    newJob({ executors: { resources } }, newCluster({ quota: { hard: { 'requests.nvidia.com/gpu': 3 } } })),
    'quota-exceeded',
    'It needs 4 ',
  );
  const volumes = { data: Mount.onDemandClaim('/data', { storageClass: 'fast', size: Size.gibibytes(10) }) };
  const hard = {
    'fast.storageclass.storage.k8s.io/requests.storage': '25Gi',
    'slow.storageclass.storage.k8s.io/requests.storage': '0',
  };
  expectFinding(newJob({ volumes }, newCluster({ quota: { hard } })), 'quota-exceeded', '30Gi of fast');
});

test('growth beyond the quota is a warning, and no room for one executor an error', () => {
  const job = (cpu: number) =>
    newJob({ executors: { cores: 2, dynamicAllocation: { max: 10 } } }, newCluster({ quota: { cpu } }));
  expectFinding(job(9), 'quota-caps-growth', 'to 21', 'at most 4 ');
  expectFinding(job(2), 'quota-exceeded');
});

test('a container that states no request is caught, unless a LimitRange gives it one', () => {
  const job = newJob({ executors: { sidecars: [{ name: 'logs', image: 'l' }] } }, newCluster({ quota: { cpu: 9 } }));
  expectFinding(job, 'quota-needs-resources', '"logs" has no cpu request');
  beside(job, 'LimitRange', { limits: [{ type: 'Container', defaultRequest: { cpu: '100m' } }] });
  expect(findingsOf(job)).toEqual([]);
});

test("the user's own ResourceQuota counts, as it is at each synthesis", () => {
  const job = newJob();
  const quota = beside(job, 'ResourceQuota', { hard: { cpu: '2' } });
  expectFinding(job, 'quota-exceeded', '"theirs"');
  quota.addJsonPatch(JsonPatch.replace('/spec/hard/cpu', '3'));
  expect(findingsOf(job)).toEqual([]);
});

test.each([
  [{ default: { cpu: '300m' } }, 'gives it a limit of 300m'],
  [{ max: { memory: '1Gi' } }, '1408Mi of memory'],
  [{ min: { cpu: '2' } }, 'no less than 2'],
  [{ default: { cpu: '4' }, maxLimitRequestRatio: { cpu: '2' } }, '2 times the request'],
])('the LimitRange %j refuses a default job', (limits, phrase) => {
  const job = newJob();
  beside(job, 'LimitRange', { limits: [{ type: 'Container', ...limits }] });
  expectFinding(job, 'limit-range', phrase);
});
