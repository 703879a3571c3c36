import type { Connected } from '../core/workload/connection';
import type { Controller } from '../core/workload/controllers/controller';
import type { Distribution } from '../core/props/distribution';
import type { Report } from '../core/findings/finding';
import type { Manifest } from '../core/kubernetes/types';
import type { Language } from '../core/props/main';
import type { DefaultsDate } from '../core/model/dated-defaults';
import { Lifetime } from '../core/model/types';
import type { PodDraft } from '../core/pod/pod-draft';
import type { SqlProgram } from '../core/props/sql';
import type { IValue } from '../core/props/value';
import type { SparkConf, SparkRole } from './conf/spark-conf';
import type { Layer } from './props/spark-options';

/** Spark's own constant: it points every executor here, whatever the image's home. */
export const CONF_DIR = '/opt/spark/conf';
export const TEMPLATE_DIR = '/opt/spark/pod-template';
export const PROPERTIES_FILE = 'spark.properties';
export const EXECUTOR_FILE = 'executor-pod.json';
export const CLIENT_FILE = 'client-pod.json';

/** The program of a declared driver. */
export interface Application {
  readonly uri: string;
  readonly className?: string;
  readonly script?: { readonly name: string; readonly content: string };
  readonly sql?: SqlProgram;
  readonly args: readonly (string | IValue)[];
  readonly proxyUser?: string;
}

/** Where whoever starts Spark finds the templates and the properties. */
export interface FileLayout {
  /** The ConfigMap's name, if it is not named after its content. */
  readonly configMap?: string;
  readonly directory: string;
  readonly properties: string;
}

/** Who starts the driver. */
export type Launch =
  /** Kubernetes, from a pod that is declared here. */
  | { readonly by: 'controller'; readonly controller: Controller; readonly application?: Application }
  /** `spark-submit` in cluster mode, from a template. */
  | { readonly by: 'spark-submit'; readonly files: FileLayout }
  /** `spark-submit` in client mode, inside a pod that the user makes from a template. */
  | { readonly by: 'client'; readonly files: FileLayout }
  /** Someone else: only the executors are described. */
  | { readonly by: 'user' };

/** What the features of one Spark workload read and change. */
export interface SparkBuild {
  readonly name: string;
  readonly namespace?: string;
  readonly launch: Launch;
  readonly language: Language;
  readonly layers: readonly Layer[];
  readonly connections: readonly Connected[];
  readonly defaultsAsOf?: DefaultsDate;
  readonly conf: SparkConf;
  readonly distribution: Distribution;
  readonly pods: ReadonlyMap<SparkRole, PodDraft>;
  readonly objects: Map<string, Manifest>;
  readonly report: Report;
  /** Applies the app's resolvers. */
  readonly resolve: <T>(value: T) => T;
}

/** A setting that has no property, from the narrowest layer that has it. */
export function narrowest<T>(layers: readonly Layer[], pick: (layer: Layer) => T | undefined): T | undefined {
  return layers.map(pick).findLast((value) => value !== undefined);
}

export function mavenMirrorOf(layers: readonly Layer[]): string | undefined {
  return narrowest(layers, ({ dependencies }) => dependencies?.mavenMirror);
}

export function declaredDriver({ launch, pods }: SparkBuild): PodDraft | undefined {
  return launch.by === 'controller' ? pods.get('driver') : undefined;
}

export function filesOf(launch: Launch): FileLayout {
  return 'files' in launch ? launch.files : { directory: TEMPLATE_DIR, properties: PROPERTIES_FILE };
}

/** Whether Spark creates the pod from a template, and so adds to it and overwrites parts of it. */
export function madeBySpark({ launch }: SparkBuild, role: SparkRole): boolean {
  return role === 'executor' || launch.by === 'spark-submit';
}

export function restartsInPlace({ launch }: SparkBuild): boolean {
  return launch.by === 'controller' && launch.controller.lifetime === Lifetime.CONTINUOUS;
}
