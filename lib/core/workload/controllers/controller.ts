import type { Report } from '../../findings/finding';
import type { Manifest, PodTemplate } from '../../kubernetes/types';
import type { ParameterSpec } from '../../model/launch-contract';
import type { Lifetime } from '../../model/types';
import type { PodDraft } from '../../pod/pod-draft';

/** What a controller whose Job can be launched tells the pods. */
export interface Launching {
  /** Whether it has no schedule, so that every run is launched. */
  readonly isTemplate: boolean;
  readonly timeZone: string;
  /** Set where the Job's deadline limits the start alone: the deadline that the leader must put in its place. */
  readonly deadlineOnceStarted?: number | null;
}

/** What a controller reads of a workload's draft. */
export interface Wrapped {
  readonly name: string;
  readonly runName: string;
  readonly controllerLabels: object;
  readonly leader?: PodDraft;
  readonly defaultsAsOf?: string;
  readonly _parameters: readonly ParameterSpec[];
  readonly report: Report;
}

/** The object that starts a workload's leader. */
export interface Controller {
  readonly apiVersion: string;
  readonly kind: string;
  readonly lifetime: Lifetime;
  readonly suspended?: boolean;
  /** How many leaders run side by side, where that is more than one. */
  readonly replicas?: number;
  /** The field of the leader's pod that holds the uid of its owner. */
  readonly ownerUidField?: string;
  readonly launching?: Launching;
  readonly restartPolicy: 'Never' | 'Always';
  /** The object, without `apiVersion` and `kind`. */
  wrap(leader: PodTemplate, draft: Wrapped): Pick<Manifest, 'metadata'> & { spec: object };
  leaderOf(manifest: Manifest): PodTemplate;
  /** The part of the finished object whose change means a new run. */
  hashInputs(manifest: Manifest): unknown;
  /** Checks the finished object. */
  check?(manifest: Manifest, report: Report): void;
}
