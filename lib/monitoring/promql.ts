import { promText } from './nfr';
import type { Plan } from './options';

export interface PrometheusRule {
  readonly record?: string;
  readonly alert?: string;
  readonly expr: string;
  readonly for?: string;
  readonly labels?: Readonly<Record<string, string>>;
  readonly annotations?: Readonly<Record<string, string>>;
}

export const CLUSTER = 'namespace, openflow_cluster';
export const WORKLOAD = `${CLUSTER}, workload`;
export const POD = 'namespace, pod';

/** A regular expression, as a PromQL string, that matches just these texts. */
export function anyOf(texts: readonly string[]): string {
  return promText([...new Set(texts)].map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|'));
}

/** Sets the label `to` from the label `from`, where that matches. */
export function copy(expr: string, from: string, to: string, pattern = '(.+)'): string {
  return `label_replace(${expr}, "${to}", "$1", "${from}", "${pattern}")`;
}

/** Writes selectors and rules for one cluster. */
export class Scope {
  constructor(readonly plan: Plan) {}

  /** A series that has the cluster's label. */
  own(name: string, ...matchers: string[]): string {
    return this.inNamespace(name, `openflow_cluster=${promText(this.plan.cluster)}`, ...matchers);
  }

  /** A series of kube-state-metrics or cAdvisor. */
  inNamespace(name: string, ...matchers: string[]): string {
    return `${name}{${[`namespace=${promText(this.plan.namespace)}`, ...matchers].join(', ')}}`;
  }

  /** The same, for the engines' own containers. */
  ofMainContainers(name: string, ...matchers: string[]): string {
    const names = this.plan.workloads.flatMap(({ mainContainers }) => mainContainers);
    return this.inNamespace(name, `container=~${anyOf(names)}`, ...matchers);
  }

  record(record: string, expr: string, labels?: Readonly<Record<string, string>>): PrometheusRule {
    const { namespace, cluster } = this.plan;
    return {
      record,
      expr: expr.replace(/\s*\n\s*/g, ' '),
      labels: { namespace, openflow_cluster: cluster, ...labels },
    };
  }
}
