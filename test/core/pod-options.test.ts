import { Size } from 'cdk8s';
import * as kplus from 'cdk8s-plus-28';
import { Mount, Value } from 'cdk8s-openflow';
import fc from 'fast-check';
import {
  envOf,
  expectFinding,
  mainOf,
  mountsOf,
  newCluster,
  newJob,
  podOf,
  ROLES,
  synth,
  volumeOf,
} from '../support/sample';

/** The kubelet's expansion, from its documentation. */
const expand = (text: string, variables: Record<string, string>) =>
  text.replace(/\$\$|\$\(([^)]*)\)/g, (match, name) => (name === undefined ? '$' : (variables[name] ?? match)));

describe.each(ROLES)('%s', (role) => {
  const pod = (options: object, cluster = newCluster()) => podOf(newJob({ [role]: options }, cluster), role);

  test('an overlay survives whole, fields newer than any types included', () => {
    const spec = {
      hostAliases: [{ ip: '10.0.0.1', hostnames: ['nas'] }],
      securityContext: { appArmorProfile: { type: 'RuntimeDefault' }, supplementalGroups: [5] },
      fieldFromTheFuture: { a: [1] },
    };
    const model = { name: 'model', image: { reference: 'models/a:1' } };
    const container = {
      volumeMounts: [{ name: 'model', mountPath: '/model' }],
      resources: { requests: { 'ephemeral-storage': '1Gi' } },
    };
    const result = pod({
      overlay: { metadata: { annotations: { a: 'b' } }, spec: { ...spec, volumes: [model] }, container },
    });
    expect(result).toMatchObject({ metadata: { annotations: { a: 'b' } }, spec });
    expect(volumeOf(result, 'model')).toEqual(model);
    expect(mountsOf(result)).toMatchObject({ '/model': 'model', '/tmp': 'openflow-tmp' });
    expect(mainOf(result).resources.requests).toEqual({ cpu: '1', memory: '1408Mi', 'ephemeral-storage': '1Gi' });
  });

  test('the narrowest setting wins, and tolerations add up', () => {
    const cluster = newCluster({
      pods: { labels: { a: 'cluster', b: 'cluster', c: 'cluster' }, tolerations: [{ key: 'x' }] },
    });
    const job = newJob(
      { labels: { b: 'job', c: 'job' }, [role]: { labels: { c: 'role' }, tolerations: [{ key: 'y' }, { key: 'x' }] } },
      cluster,
    );
    expect(podOf(job, role)).toMatchObject({
      metadata: { labels: { a: 'cluster', b: 'job', c: 'role' } },
      spec: { tolerations: [{ key: 'x' }, { key: 'y' }] },
    });
  });

  test('a sidecar is native, and starts before the init containers', () => {
    const { spec } = pod({
      initContainers: [{ name: 'fetch', image: 'a' }],
      sidecars: [{ name: 'proxy', image: 'b' }],
    });
    expect(spec.initContainers.map(({ name, restartPolicy }: any) => [name, restartPolicy])).toEqual([
      ['proxy', 'Always'],
      ['fetch', undefined],
    ]);
  });

  test('any text in a variable is what the kubelet gives back', () => {
    const text = fc
      .array(fc.constantFrom('$', '(', ')', 'X', '$(X)', '\\', '"', '\n', 'é', ' '))
      .map((parts) => parts.join(''));
    fc.assert(
      fc.property(text, (value) => expand(envOf(pod({ env: { X: 'x', Y: value } })).Y ?? '', { X: 'x' }) === value),
      { seed: 2, numRuns: 60 },
    );
  });

  test('a variable follows those that it refers to', () => {
    const names = Object.keys(envOf(pod({ env: { A: Value.expand('$(Z)/a'), Z: 'z' } })));
    expect(names.filter((name) => name.length === 1)).toEqual(['Z', 'A']);
  });

  test('a circle of variables, or a reference to none, is a finding', () => {
    const circle = newJob({ [role]: { env: { A: Value.expand('$(B)'), B: Value.expand('$(A)') } } });
    expect(() => synth(circle)).toThrow('A to B to A');
    expectFinding(newJob({ [role]: { env: { A: Value.expand('$(NOPE)') } } }), 'undefined-variable', '$(NOPE)');
  });

  test('cdk8s-plus constructs are accepted', () => {
    const cluster = newCluster();
    const secret = new kplus.Secret(cluster, 'S', { metadata: { name: 'keys', namespace: 'team' } });
    const cache = kplus.Volume.fromEmptyDir(cluster, 'V', 'ignored', { sizeLimit: Size.gibibytes(1) });
    const volumes = { keys: Mount.secret('/keys', secret), cache: Mount.volume('/cache', cache) };
    const result = pod({ env: { KEY: secret.envValue('k') }, volumes }, cluster);
    expect(envOf(result).KEY).toEqual({ secretKeyRef: { name: 'keys', key: 'k' } });
    expect(volumeOf(result, 'keys').secret).toEqual({ secretName: 'keys' });
    expect(volumeOf(result, 'cache').emptyDir).toEqual({ sizeLimit: '1Gi' });
  });

  test("the library's labels cannot be taken", () => {
    expectFinding(newJob({ [role]: { labels: { 'openflow/role': 'boss' } } }), 'conflicting-settings', 'openflow/role');
  });
});

test('a pod is spelt as the API server stores it, so that no tool sees a change', () => {
  const resources = { requests: { cpu: '0.5', memory: '1024Mi' }, limits: { cpu: '2000m', memory: '2000M' } };
  const sidecar = { name: 's', image: 's', args: [''], command: [], tty: false, resources };
  const pod = podOf(newJob({ env: { EMPTY: '' }, labels: { empty: '' }, sidecars: [sidecar] }), 'driver');
  expect(pod.spec.initContainers[0]).toEqual({
    ...{ name: 's', image: 's', args: [''], restartPolicy: 'Always', securityContext: expect.anything() },
    resources: { requests: { cpu: '500m', memory: '1Gi' }, limits: { cpu: '2', memory: '2G' } },
  });
  expect(mainOf(pod).env).toContainEqual({ name: 'EMPTY' });
  expect(pod.metadata.labels.empty).toBe('');
});

test("cdk8s-plus's resource variables are accepted", () => {
  const env = { CPU: kplus.EnvValue.fromResource(kplus.ResourceFieldPaths.CPU_LIMIT, { divisor: '1m' }) };
  expect(envOf(podOf(newJob({ env }), 'driver')).CPU).toEqual({
    resourceFieldRef: { resource: 'limits.cpu', divisor: '1m' },
  });
});
