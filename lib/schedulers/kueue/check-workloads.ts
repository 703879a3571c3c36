import type { LabelSelector } from 'kubernetes-types/meta/v1';
import type { Report } from '../../core/finding';
import { Footprint } from '../../core/footprint';
import type { Inspection } from '../../core/inspection';
import { Role } from '../../core/model';
import { checkFits, describe, leastOf, membersOf, type Member } from '../gang';
import { UNUSABLE_QUEUE } from '../rules';
import { capacityOf, hasFlavorFor, poolsOf, type Pool } from './capacity';
import { QUEUE_LABEL } from './model';
import { LEADERS_STARVE_WORKERS } from './rules';

/** The annotation that tells a leader's queue, whose label is on its owner. */
export const LEADER_QUEUE = 'openflow/queue';
const ONE_POD = Footprint.of({ pods: 1 });

export function checkKueueWorkloads(inspection: Inspection): void {
  const pools = poolsOf(inspection);
  const tenants = new Map<Pool, { members: Member[]; report: Report }[]>();
  inspection.eachWorkload((workload, report) => {
    const byPool = new Map<Pool, Member[]>();
    for (const member of membersOf(workload, inspection)) {
      const { labels, annotations } = member.template.metadata ?? {};
      const pool = pools.get(`${workload.namespace}/${labels?.[QUEUE_LABEL] ?? annotations?.[LEADER_QUEUE]}`);
      const requests = pool?.covered.includes('pods') ? member.requests.plus(ONE_POD) : member.requests;
      if (pool) byPool.set(pool, [...(byPool.get(pool) ?? []), { ...member, requests }]);
    }
    for (const [pool, members] of byPool) {
      checkNamespace(pool, workload.namespace, inspection, report);
      for (const member of members) checkMember(member, pool, report);
      checkFits(leastOf(members), capacityOf(pool), `the ClusterQueue "${pool.name}"`, report);
      if (!tenants.get(pool)?.push({ members, report })) tenants.set(pool, [{ members, report }]);
    }
  });

  for (const [pool, workloads] of tenants) {
    const leaders = workloads.flatMap(({ members }) => members.filter(({ role }) => role === Role.LEADER));
    const taken = leaders.reduce((sum, { requests }) => sum.plus(requests), Footprint.NONE);
    const capacity = capacityOf(pool);
    const starved = workloads.find(({ members }) =>
      members.some(
        ({ role, requests }) =>
          role === Role.WORKER &&
          capacity.resources.some((each) => taken.plus(requests).amount(each) > capacity.amount(each)),
      ),
    );
    if (leaders.length < 2) continue;
    starved?.report(
      LEADERS_STARVE_WORKERS,
      `The ${leaders.length} leaders in the ClusterQueue "${pool.name}" take ${describe(taken)}. Started together, they leave no room for one of its workers.`,
      'Give leaders a small queue of their own, with new Kueue({ queue, leaderQueue }).',
    );
  }
}

function checkMember({ title, template, requests }: Member, pool: Pool, report: Report): void {
  const uncovered = Object.keys(requests.toQuantities()).filter((resource) => !pool.covered.includes(resource));
  if (uncovered.length > 0) {
    const cause = `The ${title} requests ${uncovered.join(' and ')}, for which the ClusterQueue "${pool.name}" has no quota, so it is never admitted.`;
    report(UNUSABLE_QUEUE, cause, "Add that to a flavor's quota.");
  } else if (!hasFlavorFor(pool, template.spec, requests)) {
    const cause = `No flavor of the ClusterQueue "${pool.name}" suits the ${title}'s node selector and tolerations and can hold ${describe(requests)}.`;
    report(UNUSABLE_QUEUE, cause, "Change its placement or size, or a flavor's.");
  }
}

function checkNamespace(
  { name, spec }: Pool,
  namespace: string | undefined,
  inspection: Inspection,
  report: Report,
): void {
  const [declared] = inspection.inNamespace('Namespace', namespace);
  const labels = { ...declared?.metadata.labels, 'kubernetes.io/metadata.name': namespace };
  // The labels of a namespace that is declared elsewhere are unknown.
  if (spec.namespaceSelector && (!declared || selects(spec.namespaceSelector, labels))) return;
  const cause = `The namespaceSelector of the ClusterQueue "${name}" does not admit the namespace "${namespace}".`;
  report(UNUSABLE_QUEUE, cause, 'Label the namespace to match, or use {} to admit all.');
}

function selects(
  { matchLabels = {}, matchExpressions = [] }: LabelSelector,
  labels: Readonly<Record<string, string | undefined>>,
): boolean {
  return (
    Object.entries(matchLabels).every(([key, value]) => labels[key] === value) &&
    matchExpressions.every(({ key, operator, values }) => {
      const value = labels[key];
      const found = value !== undefined && (values?.includes(value) ?? true);
      return found === (operator === 'In' || operator === 'Exists');
    })
  );
}
