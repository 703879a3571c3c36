import type { Duration, Size } from 'cdk8s';
import { WORKLOAD_PROPS, type WorkloadProps } from '../cluster/cluster-workload';
import { EXPOSE_OPTIONS, type ExposeOptions } from '../cluster/exposure';
import { IMAGE_OPTIONS, type ImageOptions } from '../cluster/image-options';
import { distributionFor } from '../core/props/distribution';
import type { NameRef } from '../core/kubernetes/types';
import { POD_OPTIONS, type PodOptions } from '../core/props/pod-options';
import * as is from '../core/props/validators';
import { textFile, type TextFile } from '../core/props/text-file';
import { confValue, type ConfValue } from '../core/props/value';

/** What the JobManager and the TaskManagers can each be given. */
export interface FlinkProcessOptions extends PodOptions {
  /**
   * The whole process, and so the pod's memory (`<role>.memory.process.size`). Flink divides it into heap and the rest.
   * @default - 1600 MiB for the JobManager and 1728 MiB for a TaskManager, unless `conf` sizes the parts
   */
  readonly processMemory?: Size;
  /**
   * The CPU request in cores (`kubernetes.<role>.cpu.amount`).
   * @default - 1 for the JobManager, and `slots` for a TaskManager
   */
  readonly cpuRequest?: number;
  /**
   * The CPU limit in cores (`kubernetes.<role>.cpu.limit-factor`). Flink always sets one.
   * @default - the request
   */
  readonly cpuLimit?: number;
  /**
   * JVM options, one for each item (`env.java.opts.<role>`). They are joined with those in `conf`.
   * @default - none
   */
  readonly javaOptions?: readonly string[];
  /**
   * An existing account, which is granted what the pod needs (`kubernetes.<role>.service-account`).
   * @default - the account of the workload's `rbac`
   */
  readonly serviceAccount?: NameRef;
  /**
   * A pod template in your repo, read at synthesis, over which the props are laid (`kubernetes.pod-template-file.<role>`).
   * Flink's container in it is `flink-main-container`.
   * @default - the workload's
   */
  readonly podTemplateFile?: string;
}

export interface JobManagerOptions extends FlinkProcessOptions {
  /**
   * More than one gives standbys, and needs `highAvailability` (`kubernetes.jobmanager.replicas`).
   * @default 1
   */
  readonly replicas?: number;
}

export interface TaskManagerOptions extends FlinkProcessOptions {
  /**
   * `taskmanager.numberOfTaskSlots`
   * @default 1
   */
  readonly slots?: number;
  /**
   * How many run even when idle (`slotmanager.number-of-slots.min`).
   * @default 0
   */
  readonly min?: number;
  /**
   * How many may run (`slotmanager.number-of-slots.max`).
   * @default - no limit; checks take an application to need just its `parallelism`
   */
  readonly max?: number;
  /**
   * How long an idle one stays (`resourcemanager.taskmanager-timeout`).
   * @default Duration.seconds(30)
   */
  readonly idleTimeout?: Duration;
}

/** Kubernetes high availability: a new JobManager takes over the jobs, and knows which have ended. */
export interface HighAvailabilityOptions {
  /** A directory that outlives the pods, such as `s3://bucket/ha` (`high-availability.storageDir`). */
  readonly storageDir: string;
}

/** Where the working state is kept (`state.backend.type`). */
export enum StateBackend {
  HASHMAP = 'hashmap',
  ROCKSDB = 'rocksdb',
  /** From Flink 2.0. */
  FORST = 'forst',
}

/** `execution.checkpointing.*` */
export interface CheckpointOptions {
  /** A directory that outlives the pods, such as `s3://bucket/checkpoints`. */
  readonly dir: string;
  /** @default Duration.minutes(1) */
  readonly interval?: Duration;
  /**
   * Where savepoints go when their request names no place.
   * @default - none
   */
  readonly savepointDir?: string;
  /**
   * How many are kept. They stay when the job is cancelled or fails, so that a new run can start from one.
   * @default 1
   */
  readonly retained?: number;
  /** @default StateBackend.HASHMAP */
  readonly backend?: StateBackend;
  /** @default false */
  readonly incremental?: boolean;
}

/** `kubernetes.rest-service.exposed.type` */
export enum RestServiceType {
  CLUSTER_IP = 'ClusterIP',
  HEADLESS = 'Headless_ClusterIP',
  NODE_PORT = 'NodePort',
  LOAD_BALANCER = 'LoadBalancer',
}

/** The Service `<name>-rest`, for the web UI and for clients. */
export interface RestOptions extends ExposeOptions {
  /** @default RestServiceType.CLUSTER_IP */
  readonly serviceType?: RestServiceType;
  /**
   * `rest.port`
   * @default 8081
   */
  readonly port?: number;
  /**
   * For the Service, such as those that make a load balancer internal.
   * @default - none
   */
  readonly annotations?: Readonly<Record<string, string>>;
}

export interface FlinkLoggingOptions {
  /**
   * `env.log.level`
   * @default 'INFO'
   */
  readonly level?: 'ALL' | 'TRACE' | 'DEBUG' | 'INFO' | 'WARN' | 'ERROR' | 'FATAL' | 'OFF';
  /**
   * Becomes `log4j-console.properties` in every pod.
   * @default - to the console, and to small rolling files for the web UI
   */
  readonly log4j2?: TextFile;
  /**
   * Becomes `logback-console.xml`, for an image that logs with Logback.
   * @default - none
   */
  readonly logback?: TextFile;
}

/** What an application and a session both take. Pod options given here go to both roles. */
export interface FlinkWorkloadProps extends WorkloadProps, ImageOptions, PodOptions {
  /** @default - one, with 1 core and 1600 MiB */
  readonly jobManager?: JobManagerOptions;
  /** @default - as many as the jobs need, each with one slot, 1 core and 1728 MiB */
  readonly taskManagers?: TaskManagerOptions;
  /**
   * `parallelism.default`
   * @default 1
   */
  readonly parallelism?: number;
  /** @default - none, so a new JobManager knows nothing of earlier jobs */
  readonly highAvailability?: HighAvailabilityOptions;
  /** @default - none, unless the job's code turns them on */
  readonly checkpoints?: CheckpointOptions;
  /** @default - a ClusterIP Service on port 8081 */
  readonly rest?: RestOptions;
  /**
   * Plugins from the image's `opt` folder: a name such as `s3-fs-presto`, or a jar's whole name.
   * @default - those that the image enables itself
   */
  readonly plugins?: readonly string[];
  /** @default - INFO, to the console */
  readonly logging?: FlinkLoggingOptions;
  /**
   * A pod template for both roles (`kubernetes.pod-template-file.default`).
   * @default - none
   */
  readonly podTemplateFile?: string;
  /**
   * Raw options. Give a list or a map as its YAML text, and a credential as `Value.fromSecret`.
   * @default - none
   */
  readonly conf?: Readonly<Record<string, ConfValue>>;
  /**
   * Makes a changed JobManager remove the previous deploy's TaskManagers, and an application's stored job, before
   * it starts. Flink would go on with both. It needs `wget` in the image, which the official one has.
   * @default true
   */
  readonly clearPreviousDeploy?: boolean;
  /**
   * Stops the JobManager. With `highAvailability`, the jobs later resume from their last checkpoints.
   * @default false
   */
  readonly suspend?: boolean;
}

const PROCESS: is.Shape<FlinkProcessOptions> = {
  ...POD_OPTIONS,
  processMemory: is.size,
  cpuRequest: is.positive,
  cpuLimit: is.positive,
  javaOptions: is.arrayOf(is.nonEmptyString),
  serviceAccount: is.nameRef,
  podTemplateFile: is.nonEmptyString,
};

export const FLINK_WORKLOAD_PROPS: is.Shape<FlinkWorkloadProps> = {
  ...WORKLOAD_PROPS,
  ...IMAGE_OPTIONS,
  ...POD_OPTIONS,
  distribution: distributionFor('flink'),
  jobManager: is.struct<JobManagerOptions>({ ...PROCESS, replicas: is.integer(1) }),
  taskManagers: is.struct<TaskManagerOptions>({
    ...PROCESS,
    slots: is.integer(1),
    min: is.integer(0),
    max: is.integer(1),
    idleTimeout: is.timeLimit,
  }),
  parallelism: is.integer(1),
  highAvailability: is.struct<HighAvailabilityOptions>({ storageDir: is.nonEmptyString }, 'storageDir'),
  checkpoints: is.struct<CheckpointOptions>(
    {
      dir: is.nonEmptyString,
      interval: is.timeLimit,
      savepointDir: is.nonEmptyString,
      retained: is.integer(1),
      backend: is.oneOf(Object.values(StateBackend)),
      incremental: is.boolean,
    },
    'dir',
  ),
  rest: is.struct<RestOptions>({
    ...EXPOSE_OPTIONS,
    serviceType: is.oneOf(Object.values(RestServiceType)),
    port: is.port,
    annotations: is.mapOf(is.string),
  }),
  plugins: is.arrayOf(is.pattern('a name such as s3-fs-presto, or a jar', /^\w[-.\w]*$/)),
  logging: is.struct<FlinkLoggingOptions>({
    level: is.oneOf(['ALL', 'TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL', 'OFF']),
    log4j2: textFile,
    logback: textFile,
  }),
  podTemplateFile: is.nonEmptyString,
  conf: is.mapOf(confValue),
  clearPreviousDeploy: is.boolean,
  suspend: is.boolean,
};
