import type { LimitRange } from 'kubernetes-types/core/v1';
import { admitted } from '../../../checks/limit-range';
import { Footprint } from '../../../core/kubernetes/footprint';
import type { Manifest } from '../../../core/kubernetes/types';
import type { PlannedPod } from '../../../core/model/engine';
import { PodRole } from '../../../core/model/types';
import { formatAmount, MEBIBYTE } from '../../../core/kubernetes/quantity';
import { totalOf } from '../../../schedulers/gang';
import { Bounds, type Bound } from './bounds';
import { workloadsIn } from './workloads';

/** `null` stands for "without limit". */
export interface PlanRow {
  readonly name: string;
  readonly namespace: string | null;
  readonly engine: string;
  readonly pods: readonly {
    readonly role: string;
    readonly count: number;
    readonly max: number | null;
    readonly requests: Readonly<Record<string, string>>;
    readonly memoryMebibytes: Readonly<Record<string, number>>;
  }[];
  /** Of the pods that start together. */
  readonly requests: Readonly<Record<string, string>>;
  readonly shares: readonly Share[];
}

export interface Share extends Pick<Bound, 'kind' | 'name'> {
  readonly resources: readonly {
    readonly resource: string;
    readonly needed: string;
    readonly allowed: string;
    readonly percent: number | null;
    readonly percentAtMost: number | null;
  }[];
}

interface Sized extends PlannedPod {
  readonly requests: Footprint;
  readonly limits: Footprint;
  readonly bounds: readonly Bound[];
}

const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);

/** What each workload among `objects` asks for, set against the quotas and queues among those and `context`. */
export function planOf(objects: readonly Manifest[], context: readonly Manifest[]): PlanRow[] {
  const bounds = new Bounds([...objects, ...context]);
  return workloadsIn(objects).map(({ name, namespace, engine, pods }) => {
    const ranges = bounds.inspection.inNamespace<LimitRange>('LimitRange', namespace);
    const sized = pods.map((pod): Sized => {
      const spec = admitted({ ...pod, role: PodRole.WORKER, mainContainer: '' }, ranges, () => {});
      return {
        ...pod,
        requests: Footprint.requestsOf(spec),
        limits: Footprint.limitsOf(spec),
        bounds: bounds.of(pod, namespace),
      };
    });
    const distinct = new Map(sized.flatMap((pod) => pod.bounds).map((bound) => [`${bound.kind}/${bound.name}`, bound]));
    return {
      name,
      namespace: namespace ?? null,
      engine,
      pods: sized.map((pod) => ({
        role: pod.title,
        count: pod.count,
        max: finite(pod.max),
        requests: pod.requests.toQuantities(),
        memoryMebibytes: memoryParts(pod),
      })),
      requests: totalOf(sized).toQuantities(),
      shares: [...distinct.values()].map((bound) => shareOf(bound, sized)),
    };
  });
}

function memoryParts({ memory, requests }: Sized): Record<string, number> {
  const parts = Object.entries(memory).filter(([, bytes]) => bytes > 0);
  const rest = requests.amount('memory') - parts.reduce((sum, [, bytes]) => sum + bytes, 0);
  if (parts.length > 0 && rest >= MEBIBYTE) parts.push(['other containers', rest]);
  return Object.fromEntries(parts.map(([name, bytes]) => [name, Math.round(bytes / MEBIBYTE)]));
}

function shareOf({ kind, name, allows }: Bound, all: readonly Sized[]): Share {
  const pods = all.filter(({ bounds }) => bounds.some((bound) => bound.kind === kind && bound.name === name));
  const resources = [...allows].flatMap(([entry, allowed]) => {
    const resource = entry.replace(/^limits\./, '');
    const ofOne = (pod: Sized): number =>
      resource === 'pods' ? 1 : (entry === resource ? pod.requests : pod.limits).amount(resource);
    const total = (count: (pod: Sized) => number): number =>
      pods.reduce((sum, pod) => sum + (ofOne(pod) && ofOne(pod) * count(pod)), 0);
    const [needed, peak] = [total((pod) => pod.count), total((pod) => pod.max)];
    const percent = (amount: number): number | null => finite(Math.ceil((100 * amount) / allowed));
    if (peak === 0) return [];
    return {
      resource: entry,
      needed: formatAmount(resource, needed),
      allowed: formatAmount(resource, allowed),
      percent: percent(needed),
      percentAtMost: percent(peak),
    };
  });
  return { kind, name, resources };
}
