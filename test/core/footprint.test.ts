import { Footprint } from 'cdk8s-openflow';

const container = (name: string, requests: object, more = {}) => ({ name, resources: { requests }, ...more }) as any;
const sidecar = (name: string, requests: object) => container(name, requests, { restartPolicy: 'Always' });
const requests = (pod: any) => Footprint.requestsOf(pod).toQuantities();

test.each([
  ['cpu', '1.1', 1100],
  ['cpu', '100m', 100],
  ['cpu', '0.0001', 1],
  ['memory', '1Gi', 1024 ** 3],
  ['memory', '1.5Gi', 1.5 * 1024 ** 3],
  ['memory', '8192M', 8192e6],
  ['memory', '1e3', 1000],
  ['memory', '1E', 1e18],
])('%s of %s is %d', (resource, quantity, amount) => {
  expect(Footprint.of({ [resource]: quantity }).amount(resource)).toBe(amount);
});

test('containers add up, and a limit stands in for a missing request', () => {
  const gpu = { name: 'b', resources: { limits: { memory: '1Gi', 'nvidia.com/gpu': '2' } } };
  expect(requests({ containers: [container('a', { cpu: '500m', memory: '512Mi' }), gpu] })).toEqual({
    cpu: '500m',
    memory: '1536Mi',
    'nvidia.com/gpu': '2',
  });
});

test('an init container counts only where it is the peak, resource by resource', () => {
  const pod = {
    initContainers: [container('i', { cpu: '4', memory: '1Mi' })],
    containers: [container('a', { cpu: '1', memory: '1Gi' })],
  };
  expect(requests(pod)).toEqual({ cpu: '4', memory: '1Gi' });
});

test('a sidecar adds to the containers, and to the init containers after it', () => {
  const [side, init, containers] = [
    sidecar('s', { cpu: '1' }),
    container('i', { cpu: '3' }),
    [container('a', { cpu: '1' })],
  ];
  expect(requests({ initContainers: [side], containers })).toEqual({ cpu: '2' });
  expect(requests({ initContainers: [side, init], containers })).toEqual({ cpu: '4' });
  expect(requests({ initContainers: [init, side], containers })).toEqual({ cpu: '3' });
});

test('overhead is added, and pod-level requests replace the sum', () => {
  const containers = [container('a', { cpu: '1', memory: '1Gi' })];
  expect(requests({ containers, overhead: { cpu: '250m' } })).toEqual({ cpu: '1250m', memory: '1Gi' });
  expect(requests({ containers, resources: { requests: { cpu: '3' } } })).toEqual({ cpu: '3', memory: '1Gi' });
});

test('overhead adds only to limits that exist', () => {
  const pod = {
    containers: [{ name: 'a', resources: { limits: { memory: '1Gi' } } }],
    overhead: { cpu: '1', memory: '1Gi' },
  };
  expect(Footprint.limitsOf(pod).toQuantities()).toEqual({ memory: '2Gi' });
});
