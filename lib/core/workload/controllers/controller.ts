import type { Report } from '../../findings/finding';
import type { Manifest, PodTemplate } from '../../kubernetes/types';
import type { Lifetime } from '../../model/types';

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
  readonly restartPolicy: 'Never' | 'Always';
  /** The object, without `apiVersion` and `kind`. */
  wrap(
    leader: PodTemplate,
    draft: { name: string; runName: string; controllerLabels: object },
  ): Pick<Manifest, 'metadata'> & { spec: object };
  leaderOf(manifest: Manifest): PodTemplate;
  /** The part of the finished object whose change means a new run. */
  hashInputs(manifest: Manifest): unknown;
  /** Checks the finished object. */
  check?(manifest: Manifest, report: Report): void;
}
