import type { Deployment, StatefulSet } from 'kubernetes-types/apps/v1';
import type { CronJob, Job } from 'kubernetes-types/batch/v1';
import type { Pod } from 'kubernetes-types/core/v1';
import type { EngineDescriptor } from '../../core/model/engine';
import { ENGINES } from '../../core/props/engines';
import { spark } from '../../engines';
import type { KubeObject } from '../kubernetes/client';

export type Controlled =
  | { readonly kind: 'Job'; readonly object: Job }
  | { readonly kind: 'CronJob'; readonly object: CronJob }
  | { readonly kind: 'StatefulSet'; readonly object: StatefulSet }
  | { readonly kind: 'Deployment'; readonly object: Deployment }
  | { readonly kind: 'Pod'; readonly object: Pod };

/** An object that runs a workload, with its pods. A CronJob has none: each of its Jobs is a run of its own. */
export type Run = Controlled & {
  readonly namespace: string;
  readonly name: string;
  readonly workload: string;
  readonly engine: string;
  /** One for each attempt or replica, oldest first. */
  readonly leaders: Pod[];
  readonly workers: Pod[];
};

/** When `openflow kill` stopped it. */
export const KILLED_AT = 'openflow/killed-at';

export const nameOf = ({ metadata }: KubeObject): string => metadata?.name ?? '';
export const uidOf = ({ metadata }: KubeObject): string => metadata?.uid ?? '';
export const labelOf = ({ metadata }: KubeObject, key: string): string | undefined => metadata?.labels?.[key];

/** The form that the commands take back as a name. */
export const idOf = ({ namespace, name }: Run): string => `${namespace}:${name}`;

export function byAge(a: KubeObject, b: KubeObject): number {
  const key = (each: KubeObject): string => `${each.metadata?.creationTimestamp} ${nameOf(each)}`;
  return key(a) < key(b) ? -1 : 1;
}

export function isContinuous(run: Run): run is Extract<Run, { kind: 'StatefulSet' | 'Deployment' }> {
  return run.kind === 'StatefulSet' || run.kind === 'Deployment';
}

/** The engine's own words for the two roles. Spark's stand in for an engine that this release does not know. */
export function titlesOf({ engine }: Pick<Run, 'engine'>): EngineDescriptor['titles'] {
  return (ENGINES.get(engine) ?? spark).titles;
}
