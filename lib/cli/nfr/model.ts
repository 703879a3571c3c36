export type UlimitsState = 'meeting' | 'below' | 'unknown' | 'not-running';

/** What objectives apply to: one cluster, or a namespace's workloads that are outside any. */
export interface Scope {
  readonly namespace: string;
  readonly cluster: string | null;
}

export interface WorkloadRow extends Scope {
  readonly workload: string;
  readonly restarts: number | null;
  /** There may be more restarts than were counted. */
  readonly restartsUnknown: boolean;
  readonly ulimits: UlimitsState;
  readonly openFiles: number | null;
  readonly openFilesTarget: number | null;
}

export interface ScopeReading extends Scope {
  readonly workloads: readonly WorkloadRow[];
  readonly maxRestarts?: number;
  readonly minUlimitsPercent?: number;
  readonly windowSeconds?: number;
  /** The source lacks data, so nothing can be shown to be met. */
  readonly blind?: boolean;
}

/** What a source found, before it is judged. */
export interface Reading {
  readonly source: 'prometheus' | 'kubernetes';
  /** The source as messages name it. */
  readonly place: string;
  readonly scopes: readonly ScopeReading[];
  /** Why something is unknown. */
  readonly notes: readonly string[];
}

export interface Nfr {
  readonly name: string;
  readonly value: number | null;
  readonly objective: number;
  readonly met: boolean;
}

export type Nfrs = readonly [restarts: Nfr, ulimits: Nfr];

export interface ScopeReport extends Scope {
  readonly windowSeconds: number | null;
  readonly nfrs: Nfrs;
}

/** The JSON output. */
export interface Report {
  readonly source: Reading['source'];
  readonly time: string;
  readonly met: boolean;
  readonly nfrs: Nfrs;
  readonly clusters: readonly ScopeReport[];
  readonly workloads: readonly WorkloadRow[];
  readonly notes: readonly string[];
}

export const isRunning = (row: WorkloadRow): boolean => row.ulimits !== 'not-running';

export function scopeName({ namespace, cluster }: Scope): string {
  return cluster === null ? namespace : `${namespace}/${cluster}`;
}
