import type { PodTemplate } from '../kubernetes/types';
import type { PodRole } from './types';

/** What the core and the CLI know of an engine. Every command loads all descriptors, so they import no other code. */
export interface EngineDescriptor {
  /** The engine's own words for its pods. */
  readonly titles: Readonly<Record<`${PodRole}`, string>>;
  /** The paths and the user of the official image. A relative path is below `home`. */
  readonly layout: { home: string; entrypoint: string; workDir: string; uid: number; gid?: number };
  /** The engine's version, where an image's name shows it. */
  readonly versionIn?: (image: string) => string | undefined;
  /** Tells its image, where a cluster has one and no distribution. An image that no engine claims is Spark's. */
  readonly image?: RegExp;
  /**
   * Whether an image of this name is known to have a passwd entry for the layout's uid.
   * @default - every image has
   */
  readonly namesUser?: (image: string) => boolean;
  /** Whether the engine makes pods that no file of the library's can reach. */
  readonly carriesNoFiles?: boolean;
  /** Whether workers stay when their leader's pod is replaced. */
  readonly workersOutliveLeader?: boolean;
  /** Tells its properties from those of other engines, in a cluster's `conf`. */
  readonly keys?: RegExp;
  /** Absent where the leader tells nothing of its workers. */
  readonly metrics?: EngineMetrics;
  /** Matches the name of a worker's pod. The group is the worker's id. */
  readonly workerName?: RegExp;
  /** Matches the leader's log line for a worker that ended. The groups are its id and its exit code. */
  readonly workerExitLog?: RegExp;
  /** How to keep the pod of a worker that ended. */
  readonly keepWorkerFix?: string;
  /** The props that give a pod more memory. */
  readonly memoryFix?: (role: `${PodRole}`, part: 'heap' | 'container') => string;
  /** Whether `openflow plan` finds a `PodPlanner` named `plannedPods` in `planned-pods.ts`, beside the descriptor. */
  readonly plansPods?: boolean;
}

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
  /** Absent where its streams cannot be watched. */
  readonly streams?: StreamMetrics;
}

/** Gauges of each streaming query's last batch. Each matches a whole name, whose groups are the attempt and the query. */
export interface StreamMetrics {
  /** The properties that make the leader serve them. */
  readonly conf: Readonly<Record<string, string>>;
  readonly path: string;
  /** In milliseconds. It is 0 until a batch has ended, and a look for input that finds none counts as a batch. */
  readonly duration: string;
  /** In rows per second, as is `processingRate`. */
  readonly inputRate: string;
  readonly processingRate: string;
}

/** Pods of one kind, as the manifests describe them. */
export interface PlannedPod {
  readonly title: string;
  readonly template: PodTemplate;
  readonly count: number;
  /** Which may be `Infinity`. */
  readonly max: number;
  /** The parts of the engine's own container, in bytes. */
  readonly memory: Readonly<Record<string, number>>;
}

/** Works out a workload's pods from its declared leader, if it has one, and its files, by path or by key. */
export type PodPlanner = (
  leader: PlannedPod | undefined,
  read: (path: string) => string | undefined,
  stored: Readonly<Record<string, string>>,
) => PlannedPod[];
