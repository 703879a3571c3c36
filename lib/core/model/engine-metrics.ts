/** A series that an engine serves, and how to read it under a name that every engine shares. */
export interface EngineSeries {
  /** The path on the leader's metrics port. */
  readonly path: string;
  /** Matches the whole of the engine's name for it. */
  readonly name: string;
  /** Tells one start of the leader from the next: a label, or `__name__` for the first group of `name`. */
  readonly attempt: string;
}

/** What monitoring needs to know about an engine. */
export interface EngineMetrics {
  /** The properties that make the leader serve its metrics. */
  readonly conf: Readonly<Record<string, string>>;
  /** The name of the leader's port. */
  readonly port: string;
  /** One series for the leader and one for each live worker, told apart by `idLabel`. */
  readonly members: EngineSeries & { readonly idLabel: string; readonly leaderId: string };
  /** A counter of lost workers, which a leader serves if it may also release workers on purpose. */
  readonly lostWorkers: EngineSeries;
  /** Matches the leader's log line for a lost worker. The first group is the worker's id. */
  readonly lostWorkerLog: RegExp;
}
