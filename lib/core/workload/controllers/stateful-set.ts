import type { StatefulSetSpec } from 'kubernetes-types/apps/v1';
import type { Manifest, PodTemplate } from '../../kubernetes/types';
import { leaderSelector } from '../../model/labels';
import { Lifetime } from '../../model/types';
import type { Controller } from './controller';

/** One leader for ever. A Deployment would start a second while an evicted one is still stopping. */
export function singleLeader(suspend: boolean | undefined, replicas = 1): Controller {
  const leaderOf = ({ spec }: Manifest): PodTemplate => (spec as StatefulSetSpec).template as PodTemplate;
  return {
    apiVersion: 'apps/v1',
    kind: 'StatefulSet',
    lifetime: Lifetime.CONTINUOUS,
    restartPolicy: 'Always',
    suspended: suspend,
    replicas,
    wrap: (template, { name }) => ({
      metadata: { name },
      spec: {
        replicas: suspend ? 0 : replicas,
        serviceName: name,
        // The default waits for the old pod to be ready, so a fix would never replace one that keeps crashing.
        podManagementPolicy: 'Parallel',
        selector: { matchLabels: leaderSelector(name) },
        template,
      },
    }),
    leaderOf,
    hashInputs: leaderOf,
  };
}
