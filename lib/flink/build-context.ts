import type { Distribution } from '../core/props/distribution';
import type { Report } from '../core/findings/finding';
import type { Manifest } from '../core/kubernetes/types';
import type { Main } from '../core/props/main';
import type { PodDraft } from '../core/pod/pod-draft';
import type { FlinkConf } from './conf/flink-conf';
import type { FlinkRole } from './conf/keys';
import { FLINK } from './descriptor';
import type { FlinkWorkloadProps } from './props';

// Flink's own names, which it does not let anyone choose.
export const MAIN_CONTAINER = 'flink-main-container';
/** Only of this image is it known what it holds. */
export const OFFICIAL_IMAGE = /^(docker\.io\/)?(library\/|apache\/)?flink[:@]/;
export const CONFIG_FILE = 'config.yaml';
export const TEMPLATE_DIR = '/opt/flink/pod-template';
export const TEMPLATE_FILE = 'taskmanager-pod-template.yaml';
export const MAX_CLUSTER_ID = 45;

export const TITLES: Readonly<Record<FlinkRole, string>> = {
  jobmanager: FLINK.titles.leader,
  taskmanager: FLINK.titles.worker,
};

/** The labels by which Flink finds a cluster's pods. */
export function flinkLabels(name: string, component: FlinkRole): Record<string, string> {
  return { app: name, component, type: 'flink-native-kubernetes' };
}

/** The program of an application cluster. */
export interface Application {
  /** Absent where the prop was refused. */
  readonly main?: Main;
  readonly args: readonly string[];
  readonly runId?: string;
}

/** What the features of one rendering share. */
export interface FlinkBuild {
  readonly name: string;
  readonly namespace: string;
  readonly props: FlinkWorkloadProps;
  /** Absent for a session. */
  readonly application?: Application;
  readonly conf: FlinkConf;
  readonly distribution: Distribution;
  readonly pods: Readonly<Record<FlinkRole, PodDraft>>;
  readonly objects: Map<string, Manifest>;
  readonly report: Report;
  /** Runs the app's resolvers over data that is about to become text. */
  readonly resolve: <T>(value: T) => T;
}

export const confDirOf = ({ home }: Distribution): string => `${home}/conf`;

export function highAvailabilityOf(conf: FlinkConf): 'none' | 'kubernetes' | 'other' {
  const type = conf.text('high-availability.type') ?? 'none';
  return /^none$/i.test(type)
    ? 'none'
    : /^kubernetes$|\.KubernetesHaServicesFactory$/i.test(type)
      ? 'kubernetes'
      : 'other';
}
