import type { DeploymentSpec } from 'kubernetes-types/apps/v1';
import type { Controller } from '../core/workload/controllers/controller';
import type { Manifest, PodTemplate } from '../core/kubernetes/types';
import { Lifetime } from '../core/model/types';
import { CONFLICTING_SETTINGS } from '../core/findings/rules';
import { flinkLabels } from './build-context';

/** Flink looks for a Deployment with the cluster's id as its name, and makes it the owner of its TaskManagers. */
export function jobManagerDeployment(name: string, replicas: number, suspend: boolean | undefined): Controller {
  const leaderOf = ({ spec }: Manifest): PodTemplate => (spec as DeploymentSpec).template as PodTemplate;
  return {
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    lifetime: Lifetime.CONTINUOUS,
    restartPolicy: 'Always',
    suspended: suspend,
    replicas,
    wrap: (template) => ({
      metadata: { name },
      spec: {
        replicas: suspend ? 0 : replicas,
        // An old JobManager beside a new one would start TaskManagers from its old template.
        strategy: { type: 'Recreate' },
        selector: { matchLabels: flinkLabels(name, 'jobmanager') },
        template,
      },
    }),
    leaderOf,
    hashInputs: leaderOf,
    check({ metadata, spec }, report) {
      if (metadata.name === name && ((spec as DeploymentSpec).replicas ?? 1) <= replicas) return;
      const cause = "A patch changes the Deployment's name or adds replicas, and Flink's options must agree with both.";
      report(CONFLICTING_SETTINGS, cause, 'Set name, or jobManager.replicas.');
    },
  };
}
