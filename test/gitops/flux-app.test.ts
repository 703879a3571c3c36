import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ApiObject, Chart } from 'cdk8s';
import { DriverPod, FluxApp, VolcanoQueue, type FluxAppProps } from 'cdk8s-openflow';
import { parseAllDocuments } from 'yaml';
import { JAR, newChart, newCluster } from '../support/sample';

let root: string;
beforeEach(() => (root = mkdtempSync(join(tmpdir(), 'flux-'))));
afterEach(() => rmSync(root, { recursive: true }));

const read = (...path: string[]): any[] =>
  parseAllDocuments(readFileSync(join(root, ...path), 'utf8')).map((document) => document.toJS());
const driver = (chart: Chart) => new DriverPod(newCluster({ namespace: 'data' }, chart), 'Driver', { main: JAR });

function written(props: Partial<FluxAppProps> = {}, program: (chart: Chart) => unknown = driver) {
  const app = new FluxApp({ name: 'analytics', path: 'dist', outdir: join(root, 'dist'), ...props });
  program(new Chart(app, 'chart'));
  app.synth();
  const kustomizations = read('dist/flux/kustomizations.yaml');
  return { kustomizations, stages: kustomizations.map(({ spec }) => read(spec.path, 'objects.k8s.yaml')) };
}

test("the stages hold a plain App's objects, with what admission looks up first", () => {
  const { stages } = written();
  expect(stages[0]!.map(({ kind }) => kind).sort()).toEqual(['Namespace', 'Role', 'ServiceAccount', 'ServiceAccount']);
  const chart = newChart();
  driver(chart);
  const [namespace, ...others] = chart.toJson();
  namespace.metadata.annotations = { 'kustomize.toolkit.fluxcd.io/prune': 'disabled' };
  expect(new Set(stages.flat())).toEqual(new Set([namespace, ...others]));
});

test("each Kustomization depends on the one before, and the first on the user's", () => {
  const spec = { dependsOn: [{ name: 'volcano' }], interval: '1h' };
  const { kustomizations } = written({ namespace: 'team', spec });
  const common = { sourceRef: { kind: 'GitRepository', name: 'flux-system' }, prune: true, retryInterval: '30s' };
  expect(kustomizations.map(({ metadata, spec }) => [metadata, spec])).toEqual([
    [
      { name: 'analytics-0', namespace: 'team' },
      { ...common, ...spec, path: './dist/stages/analytics-0' },
    ],
    [
      { name: 'analytics', namespace: 'team' },
      { ...common, interval: '1h', dependsOn: [{ name: 'analytics-0' }], path: './dist/stages/analytics' },
    ],
  ]);
});

test('each level of queues is a stage, and a parent from elsewhere adds none', () => {
  const { stages } = written({}, (chart) => {
    new VolcanoQueue(new VolcanoQueue(new VolcanoQueue(chart, 'A'), 'B', { name: 'b' }), 'C', { name: 'c' });
    new VolcanoQueue(chart, 'D', { name: 'd', parent: 'elsewhere' });
  });
  expect(stages.map((stage) => stage.map(({ metadata }) => metadata.name))).toEqual([['a', 'd'], ['b'], ['c'], []]);
});

test("postBuild reaches only the user's own objects", () => {
  const { stages } = written({ spec: { postBuild: { substitute: { a: 'b' } } } }, (chart) => {
    driver(chart);
    new ApiObject(chart, 'Own', { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'own' } });
  });
  const reached = stages
    .flat()
    .filter(({ metadata }) => !metadata.annotations?.['kustomize.toolkit.fluxcd.io/substitute']);
  expect(reached.map(({ metadata }) => metadata.name)).toEqual(['own']);
});

test.each([
  [{ name: 'Analytics' }, /name.*invalid-prop/],
  [{ path: undefined }, /path.*invalid-prop/],
  [{ spec: { path: './x' } }, /spec\.path.*conflicting-settings/],
])('%j is refused before anything is written', (props, message) => {
  expect(() => written(props)).toThrow(message);
  expect(existsSync(join(root, 'dist'))).toBe(false);
});

test('the Helm format is refused', () => {
  writeFileSync(join(root, 'Chart.yaml'), '');
  expect(() => written({ outdir: join(root, 'templates') })).toThrow(/Use a plain App/);
});
