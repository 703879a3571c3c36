import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ApiObject, App, Chart, Lazy } from 'cdk8s';
import { DriverPod, Monitoring, Volcano, VolcanoQueue, type SparkJobProps } from 'cdk8s-openflow';
import { parseAllDocuments } from 'yaml';
import { JAR, newCluster, newJob } from '../support/sample';

let folder: string;
let warn: jest.SpyInstance;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'helm-'));
  writeFileSync(join(folder, 'Chart.yaml'), '');
  warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => {
  warn.mockRestore();
  rmSync(folder, { recursive: true });
});

function written(program: (chart: Chart) => unknown, outdir = 'templates') {
  const app = new App({ outdir: join(folder, outdir) });
  const chart = new Chart(app, 'chart');
  program(chart);
  app.synth();
  const text = readFileSync(join(app.outdir, 'chart.k8s.yaml'), 'utf8');
  const objects = parseAllDocuments(text).map((document) => document.toJS());
  return { chart, text, objects, warnings: warn.mock.calls.join('\n') };
}
const job = (props: Partial<SparkJobProps>) => (chart: Chart) =>
  newJob(props, newCluster({ namespace: 'data' }, chart));
const own = (data: object) => (chart: Chart) => {
  job({})(chart);
  new ApiObject(chart, 'Own', { apiVersion: 'v1', kind: 'ConfigMap', data });
};

test('a Helm chart escapes the text, and has the names and hashes of the plain output', () => {
  const program = (chart: Chart) => job({ args: ['{{ ds }}'] })(chart).node.scope!.with(new Monitoring());
  const [helm, plain] = [written(program), written(program, 'dist')];
  expect(helm.text.replaceAll('{{`{{`}}', '')).not.toContain('{{');
  expect(helm.objects.map(({ metadata }) => [metadata.name, metadata.labels])).toEqual(
    plain.objects.map(({ metadata }) => [metadata.name, metadata.labels]),
  );
  expect(helm.chart.toJson()).toEqual(plain.objects);
  expect(helm.warnings).not.toContain('helm-');
});

test.each([
  ['templates/generated', true],
  ['other/templates', false],
])('the output folder %s is in a chart: %s', (outdir, escaped) => {
  expect(written(job({ args: ['{{ ds }}'] }), outdir).text.includes('{{`{{`}} ds }}')).toBe(escaped);
});

test('no document ends in text that Helm would trim', () => {
  for (const object of written(job({})).objects) expect(Object.keys(object).at(-1)).toBe('kind');
});

test("metadata that a program reads during synthesis is not Helm's", () => {
  const { objects } = written((chart) => {
    const namespace = ApiObject.of(newCluster({ namespace: 'data' }, chart).node.findChild('Namespace'));
    const data = Lazy.any({ produce: () => ({ keys: Object.keys(namespace.metadata.toJson()).join() }) });
    new ApiObject(chart, 'Own', { apiVersion: 'v1', kind: 'ConfigMap', data });
  });
  expect(objects.at(-1).data.keys).toBe('labels,name');
  expect(objects[0].metadata.annotations).toEqual({ 'helm.sh/resource-policy': 'keep' });
});

test.each([
  '{{ .Values.day }}',
  '{{.Release.Name}}',
  '{{ include "a.name" . }}',
  '{{ now }}',
  '{{ default 1 $.Values.n }}',
  '{{ "{{" }} ds }}',
])('%s is left to Helm with a warning, and is text under the dated defaults', (text) => {
  const argOf = ({ objects }: { objects: any[] }) =>
    objects.find(({ kind }) => kind === 'Job').spec.template.spec.containers[0].args.at(-1);
  const dated = written(job({ args: [text], defaultsAsOf: '2026-12' }));
  expect(argOf(dated)).toBe(text.replaceAll('{{', '{{`{{`}}'));
  expect(dated.warnings).not.toContain('helm-');
  const undated = written(job({ args: [text] }));
  expect(argOf(undated)).toBe(text);
  expect(undated.warnings).toContain('helm-expression');
});

test.each([
  ['{{ .Values.day }}', false],
  ['{{`{{ $labels.pod }}`}}', false],
  ['{{ ds }}', true],
  ['{{ $x := 1 }}{{ $x }}', true],
])("%s in the user's own object is left as it is, with a warning: %s", (text, warns) => {
  const { objects, warnings } = written(own({ text }));
  expect(objects.at(-1).data).toEqual({ text });
  expect(warnings.includes('helm-expression')).toBe(warns);
});

test("an alert of the user's own, which Helm cannot parse, stops a Helm chart alone", () => {
  const program = own({ text: '{{ $labels.pod }}' });
  expect(() => written(program)).toThrow(/chart\/Own.*helm-bad-template/);
  expect(written(program, 'dist').warnings).toBe('');
});

test('a queue that Helm would create after its PodGroup is a warning', () => {
  const { warnings } = written((chart) => job({})(chart).with(new Volcano({ queue: new VolcanoQueue(chart, 'Etl') })));
  expect(warnings).toMatch(/chart\/Etl.*Queue before the PodGroup.*helm-order/);
});

test('so is the RuntimeClass of a DriverPod', () => {
  const { warnings } = written((chart) => {
    const metadata = { name: 'wide' };
    new ApiObject(chart, 'Wide', { apiVersion: 'node.k8s.io/v1', kind: 'RuntimeClass', metadata, handler: 'wide' });
    new DriverPod(newCluster({}, chart), 'Driver', { main: JAR, runtimeClassName: 'wide' });
  });
  expect(warnings).toMatch(/chart\/Wide.*helm-order/);
});
