import type { JsonPatch } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { IMAGE_OPTIONS, type ImageOptions } from '../../cluster/image-options';
import { distributionFor } from '../../core/props/distribution';
import { POD_OPTIONS, type PodOptions } from '../../core/props/pod-options';
import * as is from '../../core/props/validators';
import { textFile, type TextFile } from '../../core/props/text-file';
import { confValue, type ConfValue } from '../../core/props/value';
import {
  DEPENDENCIES,
  type DependencyOptions,
  EVENT_LOG,
  type EventLogOptions,
  HADOOP,
  type HadoopOptions,
  KERBEROS,
  type KerberosOptions,
  LOGGING,
  type LoggingOptions,
  RPC,
  type RpcOptions,
  SCRATCH,
  type ScratchOptions,
} from './application';
import { DRIVER_OPTIONS, type DriverOptions } from './driver';
import { EXECUTOR_OPTIONS, type ExecutorOptions } from './executors';
import { UI_OPTIONS, type UiOptions } from './ui';

/** Executors that several workloads share: an `ExecutorTemplate`. */
export interface IExecutorTemplate {
  /** The executors' settings. */
  readonly options: ExecutorOptions;
}

export const EXECUTOR_TEMPLATE = Symbol.for('cdk8s-openflow.ExecutorTemplate');

/** An `ExecutorTemplate`, as the workloads that share it see it. */
export interface SharedTemplate extends IExecutorTemplate, IConstruct {
  readonly _defaults: SparkOptions;
  readonly _patches: readonly JsonPatch[];
  _share(): void;
}

export function isExecutorTemplate(value: unknown): value is SharedTemplate {
  return typeof value === 'object' && value !== null && EXECUTOR_TEMPLATE in value;
}

/** Spark's settings, for any way of running. The pod options at this level go to the driver and the executors alike. */
export interface SparkOptions extends ImageOptions, PodOptions {
  /** @default - one core and a heap of 1 GiB */
  readonly driver?: DriverOptions;
  /** @default - two, each with one core and a heap of 1 GiB */
  readonly executors?: ExecutorOptions | IExecutorTemplate;
  /**
   * The name in Spark's UI and logs (`spark.app.name`).
   * @default - the workload's name
   */
  readonly appName?: string;
  /** @default - none */
  readonly dependencies?: DependencyOptions;
  /** @default - an emptyDir on the node's disk */
  readonly scratch?: ScratchOptions;
  /** @default - none */
  readonly hadoop?: HadoopOptions;
  /** @default - none */
  readonly kerberos?: KerberosOptions;
  /** @default - neither authenticated nor encrypted */
  readonly rpc?: RpcOptions;
  /** @default - Spark's own */
  readonly logging?: LoggingOptions;
  /**
   * False turns off what a default turned on.
   * @default - off, unless the cluster has a history server
   */
  readonly eventLog?: EventLogOptions | false;
  /** @default - on port 4040 of the driver, with no Service */
  readonly ui?: UiOptions;
  /**
   * Files for `SPARK_CONF_DIR` in every pod, such as `metrics.properties`.
   * @default - none
   */
  readonly confFiles?: readonly TextFile[];
  /**
   * Raw properties. One that has a typed prop gives the same pods; giving both different values is an error.
   * @default - none
   */
  readonly conf?: Readonly<Record<string, ConfValue>>;
}

const executorOptions = is.struct(EXECUTOR_OPTIONS);

export const SPARK_OPTIONS: is.Shape<SparkOptions> = {
  ...IMAGE_OPTIONS,
  distribution: distributionFor('spark'),
  ...POD_OPTIONS,
  driver: DRIVER_OPTIONS,
  executors: (value, place, report) => (isExecutorTemplate(value) ? value : executorOptions(value, place, report)),
  appName: is.nonEmptyString,
  dependencies: DEPENDENCIES,
  scratch: SCRATCH,
  hadoop: HADOOP,
  kerberos: KERBEROS,
  rpc: RPC,
  logging: LOGGING,
  eventLog: is.orFalse(EVENT_LOG),
  ui: UI_OPTIONS,
  confFiles: is.arrayOf(textFile),
  conf: is.mapOf(confValue),
};

/** The settings from one source: a cluster, a mixin, a shared template or the workload itself. */
export interface Layer extends SparkOptions {
  readonly executors?: ExecutorOptions;
  /** Where it stands, if not on the workload, for messages. */
  readonly origin?: string;
  /** Raw properties from later calls, which may repeat a key. */
  readonly addedConf?: readonly (readonly [string, ConfValue])[];
}
