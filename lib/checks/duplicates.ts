import type { IConstruct } from 'constructs';
import type { Inspection, RenderedObject } from '../core/synthesis/inspection';
import { isClusterScoped } from '../core/kubernetes/types';
import { Labels } from '../core/model/labels';
import { DUPLICATE_OBJECT, DUPLICATE_WORKLOAD } from './rules';

/** cdk8s writes two objects of one name without a word, and the second then replaces the first. */
export function checkDuplicates(inspection: Inspection): void {
  const objects = new Map<string, RenderedObject>();
  const workloads = new Map<string, IConstruct>();
  for (const object of inspection.objects) {
    const { source, manifest, own } = object;
    const { name, labels } = manifest.metadata ?? {};
    if (name === undefined) continue;
    const namespace = isClusterScoped(manifest.kind) ? undefined : manifest.metadata.namespace;
    const where = namespace ? ` in the namespace "${namespace}"` : '';

    const key = [manifest.apiVersion.split('/').at(-2), manifest.kind, namespace, name].join('/');
    const first = objects.get(key);
    if (first) {
      inspection.reportOn(source)(
        DUPLICATE_OBJECT,
        `${first.source.node.path} also declares the ${manifest.kind} "${name}"${where}.`,
        manifest.kind === 'Namespace'
          ? 'Declare it once: give the cluster that only uses it createNamespace: false.'
          : 'Give one of the two another name.',
      );
    }
    objects.set(key, first ?? object);

    const workload = own ? labels?.[Labels.WORKLOAD] : undefined;
    if (workload === undefined || isClusterScoped(manifest.kind)) continue;
    const namesake = workloads.get(`${namespace}/${workload}`) ?? source;
    workloads.set(`${namespace}/${workload}`, namesake);
    if (namesake !== source) {
      const cause = `${namesake.node.path} is also called "${workload}"${where}.`;
      inspection.reportOn(source)(DUPLICATE_WORKLOAD, cause, 'Give one of the two another id or name.');
    }
  }
}
