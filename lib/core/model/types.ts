import type { Footprint } from '../kubernetes/footprint';

/** The two kinds of pod in a workload. */
export enum PodRole {
  /** The pod that is declared, and starts the others: a Spark driver. */
  LEADER = 'leader',
  /** A pod that the leader makes from a template: a Spark executor. */
  WORKER = 'worker',
}

/** How a workload's leaders come and go. */
export enum Lifetime {
  /** One run, with its retries. */
  ONCE = 'once',
  /** A run at each tick of a schedule. */
  SCHEDULED = 'scheduled',
  /** Restarted for ever. */
  CONTINUOUS = 'continuous',
  /** Started by someone else, from the templates. */
  EXTERNAL = 'external',
}

/** Workers of another size than the template's, which the application asks for while it runs. */
export interface ExtraWorkers {
  readonly name: string;
  readonly count: number;
  readonly requests: Footprint;
  readonly limits: Footprint;
}

/** How many workers a leader starts. */
export interface WorkerPlan {
  /** At the start. */
  readonly initial: number;
  /** At most, which may be `Infinity`. */
  readonly max: number;
  readonly extra: readonly ExtraWorkers[];
}

/** How many files one process may hold open at once, and why. */
export interface OpenFilesEstimate {
  readonly count: number;
  readonly reason: string;
}

/** Calls to the Kubernetes API that a pod must be allowed to make in its namespace. */
export interface ApiRight {
  /** @default - the core group */
  readonly apiGroup?: string;
  readonly resource: string;
  readonly verbs: readonly string[];
  /** @default - all objects of the resource */
  readonly resourceNames?: readonly string[];
}

/** A label or an annotation for workers, with a value that ends in a field of their leader's pod. */
export interface WorkerMetadata {
  readonly kind: 'label' | 'annotation';
  readonly key: string;
  readonly prefix: string;
  /** As the downward API names it, such as `metadata.uid`. */
  readonly leaderField: string;
}
