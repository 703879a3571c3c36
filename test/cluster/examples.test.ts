/**
 * @needs control-plane
 */
import { examples, synthExample } from '../support/examples';
import { kubectl } from './rig';

// A server-side dry run passes through validation and admission, but needs what a pod names to exist.
describe.each(examples)('the example %s', (example) => {
  let objects: any[];
  const create = (items: any[], ...flags: string[]) =>
    kubectl(['apply', '--validate=strict', '--warnings-as-errors', ...flags, '-f', '-'], {
      input: JSON.stringify({ apiVersion: 'v1', kind: 'List', items }),
    });
  const isGround = ({ kind }: any) => ['Namespace', 'ServiceAccount', 'RuntimeClass'].includes(kind);

  beforeAll(async () => {
    // places/monitoring has the CRDs for these, and checks them.
    objects = synthExample(example).filter(({ apiVersion }) => !apiVersion.startsWith('monitoring.coreos.com/'));
    await create(objects.filter(isGround));
  });

  test('is accepted by the API server, with no warning', async () => {
    const { stdout } = await create(objects, '--dry-run=server');
    expect(stdout.trim().split('\n')).toHaveLength(objects.length);
  });

  test('has pod templates that Pod Security admits', async () => {
    const texts = objects.flatMap(({ metadata, data, spec }) => {
      const files = { ...data, ...spec?.jobTemplate?.spec.template.metadata.annotations };
      return Object.entries(files).flatMap(([key, text]) =>
        /-pod(\.json|-template\.yaml)$/.test(key) ? [[metadata.namespace, text]] : [],
      );
    });
    const templates = texts.map(([namespace, text], index) => {
      const pod = JSON.parse(text);
      return { ...pod, metadata: { ...pod.metadata, namespace, name: `template-${index}` } };
    });
    // MR3 makes its pods from no template.
    expect(templates.length === 0).toBe(example === 'mr3.ts');
    if (templates.length === 0) return;
    const { stdout } = await create(templates, '--dry-run=server');
    expect(stdout.trim().split('\n')).toHaveLength(templates.length);
  });
});
