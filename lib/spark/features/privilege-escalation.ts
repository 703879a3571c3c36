import type { Container } from '../../core/kubernetes/types';
import { madeBySpark, type SparkBuild } from '../build-context';
import { K8S, type SparkRole } from '../conf/spark-conf';

// From 4.3, Spark sets this field in each container that it makes: to false, unless a property says otherwise.
const FIELD = 'securityContext.allowPrivilegeEscalation';

/** Puts the properties into the pods, where a declared driver gets them and the checks see them. */
export function applyPrivilegeEscalation(build: SparkBuild): void {
  const { conf, pods } = build;
  for (const [role, { container }] of pods) {
    const key = `${K8S}.${role}.${FIELD}`;
    const given = (madeBySpark(build, role) ? conf.given(key) : conf.take(key)) ?? conf.given(`${K8S}.${FIELD}`);
    if (given === 'true') (container.securityContext ??= {}).allowPrivilegeEscalation = true;
  }
}

/** Keeps Spark from taking away what a template asks for. Kubernetes refuses a privileged container without it. */
export function keepPrivilegeEscalation(build: SparkBuild, role: SparkRole, container: Container | undefined): void {
  const { conf, distribution, defaultsAsOf } = build;
  const { privileged, allowPrivilegeEscalation } = container?.securityContext ?? {};
  if (distribution.isOlderThan('4.3.0') || conf.has(`${K8S}.${FIELD}`)) return;
  const cannotStart = privileged && distribution.version !== undefined;
  if (cannotStart || (defaultsAsOf && (privileged || allowPrivilegeEscalation))) {
    conf.setDefault(`${K8S}.${role}.${FIELD}`, true);
  }
}
