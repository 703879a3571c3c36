import type { Container, PodSpec } from './types';
import { amountOf, formatAmount } from './quantity';

type Quantities = Readonly<Record<string, string | number | undefined>>;

/** Amounts of resources, summed the way the scheduler and ResourceQuota sum them. */
export class Footprint {
  /** Nothing at all. */
  static readonly NONE = new Footprint(new Map());

  /** From Kubernetes quantities, such as `{ cpu: '500m', memory: '1Gi' }`. */
  static of(quantities: Readonly<Record<string, string | number | undefined>> = {}): Footprint {
    const amounts = new Map<string, number>();
    for (const [resource, quantity] of Object.entries(quantities)) {
      if (quantity !== undefined) amounts.set(resource, amountOf(resource, quantity));
    }
    return new Footprint(amounts);
  }

  /** What a pod requests, with its init containers, sidecars and overhead. A missing request equals the limit. */
  static requestsOf(pod: PodSpec): Footprint {
    const containers = Footprint.ofContainers(pod, ({ resources }) => ({
      ...resources?.limits,
      ...resources?.requests,
    }));
    return Footprint.of(pod.resources?.limits)
      .overriddenBy(containers)
      .overriddenBy(Footprint.of(pod.resources?.requests))
      .plus(Footprint.of(pod.overhead));
  }

  /** A pod's limits, over the containers that have them. */
  static limitsOf(pod: PodSpec): Footprint {
    const limits = Footprint.ofContainers(pod, ({ resources }) => resources?.limits).overriddenBy(
      Footprint.of(pod.resources?.limits),
    );
    const overhead = Object.entries(pod.overhead ?? {}).filter(([resource]) => limits.amount(resource) > 0);
    return limits.plus(Footprint.of(Object.fromEntries(overhead)));
  }

  private static ofContainers(pod: PodSpec, read: (container: Container) => Quantities | undefined): Footprint {
    let sidecars = Footprint.NONE;
    let initPeak = Footprint.NONE;
    for (const container of pod.initContainers ?? []) {
      // An init container runs beside only those sidecars that are listed before it.
      const running = sidecars.plus(Footprint.of(read(container)));
      if (container.restartPolicy === 'Always') sidecars = running;
      initPeak = initPeak.combine(running, Math.max);
    }
    const steady = pod.containers.reduce((sum, container) => sum.plus(Footprint.of(read(container))), sidecars);
    return steady.combine(initPeak, Math.max);
  }

  private constructor(private readonly amounts: ReadonlyMap<string, number>) {}

  /** The names of the resources, sorted. */
  get resources(): string[] {
    return [...this.amounts.keys()].sort();
  }

  /** Millicores for `cpu`, bytes for memory and storage, else a count. */
  amount(resource: string): number {
    return this.amounts.get(resource) ?? 0;
  }

  /** The amount as a Kubernetes quantity. */
  quantity(resource: string): string {
    return formatAmount(resource, this.amount(resource));
  }

  plus(other: Footprint): Footprint {
    return this.combine(other, (a, b) => a + b);
  }

  times(count: number): Footprint {
    return new Footprint(new Map([...this.amounts].map(([resource, amount]) => [resource, amount * count])));
  }

  /** Every amount above zero, as Kubernetes quantities. */
  toQuantities(): Record<string, string> {
    const used = this.resources.filter((resource) => this.amount(resource) > 0);
    return Object.fromEntries(used.map((resource) => [resource, this.quantity(resource)]));
  }

  private overriddenBy(other: Footprint): Footprint {
    return this.combine(other, (_, amount) => amount);
  }

  private combine(other: Footprint, merge: (a: number, b: number) => number): Footprint {
    if (other.amounts.size === 0) return this;
    const amounts = new Map(this.amounts);
    for (const [resource, amount] of other.amounts) amounts.set(resource, merge(this.amount(resource), amount));
    return new Footprint(amounts);
  }
}
