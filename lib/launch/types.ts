export interface LaunchOptions {
  /** The name of a deployed `SparkJobTemplate` or `ScheduledSparkJob`. */
  readonly workload: string;
  /** @default - the context's, or in a pod its own, else `default` */
  readonly namespace?: string;
  /**
   * The values by name. A date is a string such as `2026-01-31`.
   * @default - each parameter's own default
   */
  readonly parameters?: Readonly<Record<string, string | number>>;
  /**
   * Deletes a run that has the same values, waits until its driver is gone, and starts it afresh.
   * @default false
   */
  readonly again?: boolean;
  /**
   * The path of a kubeconfig file.
   * @default - as kubectl: `$KUBECONFIG`, `~/.kube/config`, or in a pod its ServiceAccount
   */
  readonly kubeconfig?: string;
  /** @default - the kubeconfig's current context */
  readonly context?: string;
  /**
   * Makes the launch, and any wait for its result, reject with the signal's reason. A run that has started goes on.
   * @default - none, so an API server that goes away is tried for ten minutes
   */
  readonly signal?: AbortSignal;
  /**
   * Takes what `openflow run` prints to stderr: what it waits for, and why a run is stuck.
   * @default - nothing is printed
   */
  readonly log?: (message: string) => void;
}

export interface LaunchedRun {
  readonly namespace: string;
  /** The name of its Job. */
  readonly name: string;
  /** The value of every parameter, defaults included. */
  readonly parameters: Readonly<Record<string, string>>;
  /** `attached` means that the run existed, and may have ended. `replaced` means that `again` deleted one. */
  readonly action: 'created' | 'attached' | 'replaced';
  /** Waits until the run has ended. A run that fails is a result, and no rejection. */
  wait(): Promise<RunResult>;
}

export interface RunResult {
  readonly state: 'Succeeded' | 'Failed' | 'Killed' | 'Deleted';
  /** How many drivers were started. */
  readonly attempts: number;
  /** Why it did not succeed, as `openflow status` explains it. */
  readonly problems: readonly RunProblem[];
}

export interface RunProblem {
  /** Stable, such as `out-of-memory`. */
  readonly id: string;
  readonly cause: string;
  readonly fix: string;
}
