import type { Report } from '../findings/finding';
import type { Jar } from '../model/jar';
import type { Distribution } from '../props/distribution';
import type { PodOptions } from '../props/pod-options';
import type { ConfValue } from '../props/value';

/** What one engine needs to reach a store, a catalog or a broker. The variables and volumes are for all its pods. */
export interface ConnectionSettings extends Pick<PodOptions, 'env' | 'volumes'> {
  readonly conf: Readonly<Record<string, ConfValue>>;
  readonly jars: readonly Jar[];
  /** Why `jars` is incomplete, and the fix, where only an image build needs them. */
  readonly unknownJars?: string;
  /** Flink's plugins, or Spark's SQL extensions. Those of several connections add up. */
  readonly extensions?: readonly string[];
  /** Text files by absolute path, for the leader. */
  readonly files?: Readonly<Record<string, string>>;
}

/** The image that a connection is set up for, and its workload's other connections. */
export interface ConnectionTarget {
  readonly distribution: Distribution;
  readonly image: string;
  readonly connections: readonly ConnectionSource[];
  readonly report: Report;
}

/** A connection as a mixin hands it to an engine, which calls it once the image is known. */
export interface ConnectionSource {
  readonly title: string;
  readonly props: object;
  /** Whether it is a file system, which a history server and a submitter need too. */
  readonly isStore: boolean;
  /** A cluster's connection ranks below the cluster's own settings, and a workload's above them. */
  readonly isOfCluster?: boolean;
  settingsFor(target: ConnectionTarget): ConnectionSettings;
}

export type Connected = ConnectionSource & ConnectionSettings;

export function connect(target: ConnectionTarget): Connected[] {
  return target.connections.map((source) => ({ ...source, ...source.settingsFor(target) }));
}
