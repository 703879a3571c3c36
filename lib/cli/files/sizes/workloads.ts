import type { PlannedPod, PodPlanner } from '../../../core/model/engine';
import { ENGINES } from '../../../core/props/engines';
import { append } from '../../../core/util/collections';
import { readMountedFile } from '../../../core/workload/file-store';
import type { Manifest, PodTemplate } from '../../../core/kubernetes/types';
import { Labels } from '../../../core/model/labels';
import { titlesOf } from '../../runs/model';

export interface PlannedWorkload {
  readonly name: string;
  readonly namespace?: string;
  readonly engine: string;
  /** None where the manifests do not describe them. */
  readonly pods: readonly PlannedPod[];
}

interface Spec {
  readonly replicas?: number;
  readonly template?: PodTemplate;
  readonly jobTemplate?: { readonly spec: Spec };
}

const CONTROLLERS = new Set(['Job', 'CronJob', 'StatefulSet', 'Deployment', 'Pod']);

/** Reads the library's workloads back from finished manifests. */
export function workloadsIn(objects: readonly Manifest[]): PlannedWorkload[] {
  const groups = new Map<string, Manifest[]>();
  for (const object of objects) {
    const { namespace, labels } = object.metadata;
    if (!labels?.[Labels.WORKLOAD] || !(CONTROLLERS.has(object.kind) || object.kind === 'ConfigMap')) continue;
    append(groups, `${namespace}/${labels[Labels.WORKLOAD]}`, object);
  }
  return [...groups.values()].map((own) => {
    const { namespace, labels = {} } = own[0]?.metadata ?? {};
    const engine = labels[Labels.ENGINE] ?? '';
    return { name: labels[Labels.WORKLOAD] ?? '', namespace, engine, pods: podsOf(engine, own) };
  });
}

function podsOf(engine: string, own: readonly Manifest[]): PlannedPod[] {
  const [controller, files] = [
    own.find(({ kind }) => kind !== 'ConfigMap'),
    own.find(({ kind }) => kind === 'ConfigMap'),
  ];
  const spec = controller?.spec as Spec | undefined;
  const leader =
    controller?.kind === 'Pod' ? (controller as unknown as PodTemplate) : (spec?.jobTemplate?.spec ?? spec)?.template;
  const stored = (files?.data ?? {}) as Record<string, string>;
  const read = (path: string): string | undefined =>
    leader ? readMountedFile(leader, files, path) : stored[path.replace(/.*\//, '')];
  const count = spec?.replicas || 1;
  const first = leader && { title: titlesOf({ engine }).leader, template: leader, count, max: count, memory: {} };
  if (!ENGINES.get(engine)?.plansPods) return first ? [first] : [];
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- A descriptor cannot import it, or every command would.
  const { plannedPods } = require(`../../../${engine}/planned-pods`) as { plannedPods: PodPlanner };
  return plannedPods(first, read, stored);
}
