import type { ResourceQuota } from 'kubernetes-types/core/v1';
import { QUOTA_EXCEEDED } from '../checks/rules';
import { Footprint } from '../core/kubernetes/footprint';
import type { Inspection, RenderedPod, RenderedWorkload } from '../core/synthesis/inspection';
import { PodRole } from '../core/model/types';
import { amountOf, formatAmount } from '../core/kubernetes/quantity';
import { isInstance } from '../core/util/instances';
import { Engines } from './engines';

/** The standard check takes each workload alone, and an engine never runs without its server. */
export function checkRoomForAnEngine(inspection: Inspection): void {
  inspection.eachWorkload((engines) => {
    if (!isInstance(engines.source, Engines)) return;
    const source = engines.source.server;
    const inServer = engines.source._render().workload?.draft.leaderIsHost;
    const server = source._render().workload;
    for (const { metadata, spec } of inspection.inNamespace<ResourceQuota>('ResourceQuota', engines.namespace)) {
      if (!server || spec?.scopes?.length || spec?.scopeSelector) continue;
      for (const [entry, hard] of Object.entries(spec?.hard ?? {})) {
        const resource = entry.replace(/^(requests|limits|count)[./]/, '');
        const ofServer = chargeOf(server, server.pods, entry, resource);
        const pods = engines.pods.filter(({ role }) => !inServer || role === PodRole.WORKER);
        const ofEngine = chargeOf(engines, pods, entry, resource);
        const allowed = amountOf(resource, hard);
        // What is too large by itself has been reported.
        if (ofServer + ofEngine <= allowed || Math.max(ofServer, ofEngine) > allowed) continue;
        const show = (amount: number): string => formatAmount(resource, amount);
        inspection.reportOn(source)(
          QUOTA_EXCEEDED,
          `The server holds ${show(ofServer)} of ${entry} and one engine needs ${show(ofEngine)}, and the ResourceQuota "${metadata?.name}" allows ${hard}.`,
          `Make them smaller, or raise the quota to ${show(ofServer + ofEngine)}.`,
        );
      }
    }
  });
}

function chargeOf(
  { leaders, workers }: RenderedWorkload,
  pods: readonly RenderedPod[],
  entry: string,
  resource: string,
): number {
  return pods.reduce((sum, { role, template: { spec } }) => {
    const footprint = entry.startsWith('limits.') ? Footprint.limitsOf(spec) : Footprint.requestsOf(spec);
    const count = role === PodRole.LEADER ? leaders : Math.max(1, workers.initial);
    return sum + count * (resource === 'pods' ? 1 : footprint.amount(resource));
  }, 0);
}
