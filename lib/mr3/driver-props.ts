import type { Size } from 'cdk8s';
import { WORKLOAD_PROPS, type WorkloadProps } from '../cluster/cluster-workload';
import { JOB_OPTIONS, type JobOptions } from '../core/workload/controllers/job';
import { main, type Main } from '../core/props/main';
import { POD_OPTIONS, type PodOptions } from '../core/props/pod-options';
import * as is from '../core/props/validators';
import { oneWord, plainValue } from './validators';
import { Mr3Pool } from './mr3-pool';

/** `rbac` and `namespace` default to those of the pool's drivers. */
export interface Mr3DriverProps extends WorkloadProps, PodOptions, JobOptions {
  /** The pool whose master, image and configuration it uses. */
  readonly pool: Mr3Pool;
  /**
   * The program to run once, as a Job.
   * @default - the pod idles, for `run-spark-shell.sh` through `kubectl exec`
   */
  readonly main?: Main;
  /**
   * Its arguments. One that MR3's script would split, drop or take for its own is an error.
   * @default - none
   */
  readonly args?: readonly string[];
  /**
   * Any text. Changing it starts a new run of an otherwise unchanged application.
   * @default - only a change to the pod or its files, the pool's included, starts a new run
   */
  readonly runId?: string;
  /**
   * Names the run after `runId` alone, so that any other change is refused until `runId` changes too.
   * @default false
   */
  readonly pinned?: boolean;
  /**
   * `spark.driver.cores`, and the pod's CPU request and limit.
   * @default 1
   */
  readonly cores?: number;
  /**
   * The heap (`spark.driver.memory`).
   * @default Size.gibibytes(2)
   */
  readonly memory?: Size;
  /**
   * The pod's memory beyond the heap.
   * @default - a quarter of `memory`, since MR3's rule leaves the heap 80% of the pod
   */
  readonly memoryOverhead?: Size;
  /**
   * URIs of more jars for the application (`--jars`).
   * @default - none
   */
  readonly jars?: readonly string[];
  /**
   * More entries for the driver's class path (`--driver-class-path`).
   * @default - none
   */
  readonly classPath?: readonly string[];
  /**
   * Options for the driver's JVM, each without white space.
   * @default - none
   */
  readonly javaOptions?: readonly string[];
  /**
   * Raw `spark.*` properties, over the pool's. Those of the master and the workers are refused.
   * @default - the pool's
   */
  readonly conf?: Readonly<Record<string, string | number | boolean>>;
}

export const DRIVER_PROPS = is.requiring<Mr3DriverProps>(
  {
    ...WORKLOAD_PROPS,
    ...POD_OPTIONS,
    ...JOB_OPTIONS,
    pool: is.instanceOf(Mr3Pool, 'an Mr3Pool'),
    main,
    args: is.arrayOf(is.string),
    runId: is.nonEmptyString,
    pinned: is.boolean,
    cores: is.integer(1),
    memory: is.size,
    memoryOverhead: is.size,
    jars: is.arrayOf(oneWord),
    classPath: is.arrayOf(oneWord),
    javaOptions: is.arrayOf(oneWord),
    conf: is.mapOf(plainValue),
  },
  'pool',
);
