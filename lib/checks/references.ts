import { ApiObject } from 'cdk8s';
import type { IConstruct } from 'constructs';
import type { Manifest } from '../core/kubernetes/types';
import { referencesOf } from '../core/props/references';
import type { Inspection, RenderedObject } from '../core/synthesis/inspection';
import { append } from '../core/util/collections';
import { storedTree } from '../core/util/stored-tree';
import { REFERENCE_IN_OTHER_NAMESPACE, REFERENCE_WITHOUT_NAMESPACE } from './rules';

const KINDS = ['Secret', 'ConfigMap', 'PersistentVolumeClaim', 'ServiceAccount'];

/** A pod finds these by name alone, in its own namespace, wherever the construct that gave the name is. */
export function checkReferences(inspection: Inspection): void {
  // With no object of the user's own, no construct can have been given.
  if (inspection.objects.every(({ own }) => own)) return;
  const byName = new Map<string, RenderedObject[]>();
  for (const object of KINDS.flatMap((kind) => inspection.ofKind(kind))) {
    const key = `${object.manifest.kind} ${object.manifest.metadata?.name}`;
    append(byName, key, object);
  }
  let imports: Set<string> | undefined;

  inspection.eachWorkload(({ source, namespace, holders, objects }, report) => {
    if (namespace === undefined) return;
    for (const { place, kind, name, object } of referencesOf(source, holders)) {
      const key = `${kind} ${name}`;
      const twins = byName.get(key) ?? [];
      if (!KINDS.includes(kind) || twins.some(({ manifest }) => manifest.metadata.namespace === namespace)) continue;
      if (!object && (imports ??= importsIn(source.node.root)).has(key)) continue;
      // A twin without a namespace may yet be deployed to the right one.
      const target =
        twins.find(({ manifest }) => !manifest.metadata.namespace) ??
        (object ? { source: object, manifest: object.toJson() as Manifest } : twins[0]);
      // A default that the workload overrides does no harm.
      if (!target || !mentions([...objects.values()], name)) continue;

      const actual = target.manifest.metadata.namespace;
      const subject = `${place} is the ${kind} "${name}" (${target.source.node.path.replace(/\/Resource$/, '')})`;
      const fix = `Set metadata.namespace to "${namespace}" on the ${kind}`;
      if (actual) {
        const cause = `${subject}, which is in the namespace "${actual}". The workload looks for it in "${namespace}".`;
        report(REFERENCE_IN_OTHER_NAMESPACE, cause, `${fix}. If something copies it there, give its name as a string.`);
      } else {
        const cause = `${subject}, which has no namespace, so the deploy command picks one. The workload looks for it in "${namespace}".`;
        report(REFERENCE_WITHOUT_NAMESPACE, cause, `${fix}, or set the namespace of its chart.`);
      }
    }
  });
}

/** What `Secret.fromSecretName` and its like stand for: a kind and a name, with no object. */
function importsIn(root: IConstruct): Set<string> {
  const constructs = storedTree(root) as (IConstruct & { kind?: string; name?: string })[];
  const imported = constructs.filter((each) => each.kind && !storedTree(each).some(ApiObject.isApiObject));
  return new Set(imported.map(({ kind, name }) => `${kind} ${name}`));
}

/** Searches the text, since an engine may keep the name in a property or a template file. */
function mentions(manifests: readonly Manifest[], name: string): boolean {
  return JSON.stringify(manifests)
    .split(/[^-.\w]/)
    .includes(name);
}
