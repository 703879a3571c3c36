import { Mount, Value } from 'cdk8s-openflow';
import { expectFinding, newJob, ROLES } from '../support/sample';

describe.each(ROLES)('%s', (role) => {
  test.each([
    [{ volumes: { My_Data: Mount.emptyDir('/a') } }, 'Name it "my-data"'],
    [{ volumes: { a: Mount.emptyDir('/x'), b: Mount.emptyDir('/x/') } }, 'both a and b at /x'],
    [{ volumes: { a: Mount.emptyDir('relative') } }, 'absolute path'],
    [{ volumes: { a: Mount.emptyDir('/a', { subPath: '../b' }) } }, 'sub-path'],
    [{ env: { '1X': 'a' } }, 'variable named "1X"'],
    [{ env: { A: Value.fromSecret('Not_A_Name', 'k') } }, 'Secret "Not_A_Name"'],
    [{ overlay: { spec: { containers: [{ name: 'spark' }] } } }, 'overlay.container'],
    [{ overlay: { container: { volumeMounts: [{ name: 'gone', mountPath: '/g' }] } } }, '"gone", which the pod lacks'],
    [{ sidecars: [{ name: 's', image: 's', resources: { limits: { memory: '1GB' } } }] }, '"1GB"'],
  ])('a pod that the API server would refuse is caught (%#)', (options, phrase) => {
    expectFinding(newJob({ [role]: options }), 'invalid-pod', phrase);
  });
});
