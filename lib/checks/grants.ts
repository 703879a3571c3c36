import type { IConstruct } from 'constructs';
import { IGNORED_SETTING, INVALID_PROP } from '../core/findings/rules';
import { PodRole } from '../core/model/types';
import type { Inspection, RenderedPod, RenderedWorkload } from '../core/synthesis/inspection';
import { append } from '../core/util/collections';
import { SHARED_GRANT } from './rules';

const hasToken = ({ template }: RenderedPod): boolean => template.spec.automountServiceAccountToken !== false;
const accountOf = ({ namespace }: RenderedWorkload, { template }: RenderedPod): string =>
  `${namespace} ${template.spec.serviceAccountName}`;
/** A Kyuubi server's engines are a part of it. */
const related = (a: IConstruct, b: IConstruct): boolean => a.node.scopes.includes(b) || b.node.scopes.includes(a);

/** A cdk8s-plus binding is given a workload, but Kubernetes grants to its ServiceAccount. */
export function checkGrants(inspection: Inspection): void {
  const bindingsBySubject = new Map<IConstruct, { path: string; kind: string; subjects: IConstruct[] }[]>();
  for (const { source, manifest } of ['RoleBinding', 'ClusterRoleBinding'].flatMap((kind) => inspection.ofKind(kind))) {
    const { subjects } = source.node.scope as { subjects?: unknown };
    if (!Array.isArray(subjects)) continue;
    // cdk8s-plus names the Role and the binding of a grant after the subjects' addresses.
    const path = source.node.path.replace(/(\/Role(Binding)?c8\w+)*\/Resource$/, '');
    const binding = { path, kind: manifest.kind, subjects };
    for (const subject of subjects) append(bindingsBySubject, subject, binding);
  }
  if (bindingsBySubject.size === 0) return;

  const usersByAccount = new Map<string, Set<IConstruct>>();
  inspection.eachWorkload((workload) => {
    for (const account of workload.pods.filter(hasToken).map((pod) => accountOf(workload, pod)))
      usersByAccount.set(account, (usersByAccount.get(account) ?? new Set<IConstruct>()).add(workload.source));
  });

  inspection.eachWorkload((workload, report) => {
    const leader = workload.pods.find(({ role }) => role === PodRole.LEADER);
    if (!leader) return;
    for (const { path, kind, subjects } of bindingsBySubject.get(workload.source) ?? []) {
      const grant = `The grant from ${path} goes to the ServiceAccount "${leader.template.spec.serviceAccountName}"`;
      const users = [...(usersByAccount.get(accountOf(workload, leader)) ?? [])];
      const [other, ...more] = users.filter((user) => !subjects.includes(user) && !related(user, workload.source));
      if (other) {
        report(
          SHARED_GRANT,
          `${grant}, so it also reaches ${other.node.path}${more.length > 0 ? ` and ${more.length} more` : ''}.`,
          "Give this workload a ServiceAccount of its own, with `rbac: new RbacBundle(scope, 'Id')` and no serviceAccount.",
        );
      }
      if (workload.namespace === undefined && kind === 'ClusterRoleBinding') {
        const cause = `${grant}, whose namespace the binding must name, and the workload has none.`;
        report(INVALID_PROP, cause, 'Set namespace on the workload or its chart.');
      }
      if (!hasToken(leader)) {
        const fix = 'Remove the grant, or set automountServiceAccountToken: true in the spec of its overlay.';
        report(IGNORED_SETTING, `${grant}, and the ${leader.title} has no token for it.`, fix);
      }
    }
  });
}
