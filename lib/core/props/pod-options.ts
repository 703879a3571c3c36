import type { Affinity, Toleration, TopologySpreadConstraint } from 'kubernetes-types/core/v1';
import type { Container, PodSpec } from '../kubernetes/types';
import { mount, type Mount } from './mount';
import * as is from './validators';
import { stringOrValue, type IValue } from './value';

/**
 * Any part of a pod, in the words of Kubernetes. It is merged over what the props give: maps by key,
 * named items by name, mounts by path. Other lists grow; `command`, `args` and single values are replaced.
 */
export interface PodOverlay {
  /** @default - nothing added */
  readonly metadata?: {
    readonly labels?: Readonly<Record<string, string>>;
    readonly annotations?: Readonly<Record<string, string>>;
    readonly finalizers?: readonly string[];
  };
  /** @default - nothing added */
  readonly spec?: Partial<PodSpec>;
  /**
   * Merged into the engine's own container.
   * @default - nothing added
   */
  readonly container?: Partial<Container>;
}

/** What any pod can be given: for a whole cluster, for a workload, or for one of its roles. The narrowest wins. */
export interface PodOptions {
  /**
   * Variables of the main container. Text arrives unchanged; use `Value` for a Secret or another variable.
   * @default - none
   */
  readonly env?: Readonly<Record<string, string | IValue>>;
  /**
   * Volumes by name, mounted in the main container.
   * @default - none
   */
  readonly volumes?: Readonly<Record<string, Mount>>;
  /** @default - only the library's and the engine's own */
  readonly labels?: Readonly<Record<string, string>>;
  /** @default - none */
  readonly annotations?: Readonly<Record<string, string>>;
  /** @default - any node */
  readonly nodeSelector?: Readonly<Record<string, string>>;
  /** @default - none */
  readonly tolerations?: readonly Toleration[];
  /** @default - none */
  readonly affinity?: Affinity;
  /** @default - none */
  readonly topologySpreadConstraints?: readonly TopologySpreadConstraint[];
  /** @default - the default priority of the Kubernetes cluster */
  readonly priorityClassName?: string;
  /** @default - the node's default runtime */
  readonly runtimeClassName?: string;
  /** @default - kube-scheduler */
  readonly schedulerName?: string;
  /**
   * Containers that run to their end before the engine starts.
   * @default - none
   */
  readonly initContainers?: readonly Container[];
  /**
   * Containers that run beside the engine and stop with it (native sidecars, Kubernetes 1.29 or later).
   * @default - none
   */
  readonly sidecars?: readonly Container[];
  /**
   * The way out for whatever has no prop.
   * @default - none
   */
  readonly overlay?: PodOverlay;
}

const textMap = is.mapOf(is.string);
const objects = is.arrayOf(is.dataObject);

export const POD_OPTIONS: is.Shape<PodOptions> = {
  env: is.mapOf(stringOrValue),
  volumes: is.mapOf(mount),
  labels: textMap,
  annotations: textMap,
  nodeSelector: textMap,
  tolerations: objects,
  affinity: is.dataObject,
  topologySpreadConstraints: objects,
  priorityClassName: is.nonEmptyString,
  runtimeClassName: is.nonEmptyString,
  schedulerName: is.nonEmptyString,
  initContainers: objects,
  sidecars: objects,
  overlay: is.struct<PodOverlay>({
    metadata: is.struct<NonNullable<PodOverlay['metadata']>>({
      labels: textMap,
      annotations: textMap,
      finalizers: is.arrayOf(is.nonEmptyString),
    }),
    spec: is.dataObject,
    container: is.dataObject,
  }),
};
