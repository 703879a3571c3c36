import type { PodSpec } from '../../kubernetes/types';
import { Labels } from '../../model/labels';
import { Lifetime } from '../../model/types';
import type { Controller } from './controller';

/** The leader itself, named after its run. Nothing retries it. */
export function barePod(chartLabels: Readonly<Record<string, string>>): Controller {
  return {
    apiVersion: 'v1',
    kind: 'Pod',
    lifetime: Lifetime.ONCE,
    restartPolicy: 'Never',
    wrap: (leader, draft) => ({ metadata: { ...leader.metadata, name: draft.runName }, spec: leader.spec }),
    leaderOf: ({ metadata, spec }) => ({ metadata, spec: spec as PodSpec }),
    // A Job's pods do not get the chart's labels, so here too they start no run.
    hashInputs: ({ metadata, spec }) => [
      Object.entries(metadata.labels ?? {}).filter(([key]) => key !== Labels.CHART && !(key in chartLabels)),
      metadata.annotations,
      spec,
    ],
  };
}
