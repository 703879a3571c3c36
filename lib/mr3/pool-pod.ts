import type { Report } from '../core/findings/finding';
import { unlessEmpty } from '../core/util/json';
import { nameOf } from '../core/kubernetes/types';
import type { PodRole } from '../core/model/types';
import { Mount } from '../core/props/mount';
import { PodDraft } from '../core/pod/pod-draft';
import { CONFLICTING_SETTINGS, INVALID_PROP } from '../core/findings/rules';
import { isDnsSubdomain } from '../core/kubernetes/names';
import { layoutOf } from './layout';
import { toHostAliases } from './made-pods';
import { localPathsOf, type PoolSpec } from './settings';

/** Stands in for an image that was refused, so that the one mistake gives one finding. */
const MISSING_IMAGE = 'missing';

/** What the master, the workers and the drivers of a pool have in common. */
export function podOfPool(pool: PoolSpec, role: PodRole, title: 'master' | 'worker' | 'driver'): PodDraft {
  const { workVolume, localDirs, distribution } = pool;
  const pod = new PodDraft(role, title, title);
  pod.merge({
    container: { image: pool.image ?? MISSING_IMAGE, imagePullPolicy: pool.imagePullPolicy ?? 'IfNotPresent' },
    spec: {
      imagePullSecrets: unlessEmpty(pool.imagePullSecrets?.map((secret) => ({ name: nameOf(secret) }))),
      hostAliases: toHostAliases(Object.entries({ ...pool.hostAliases, ...pool.outsideDrivers?.driverHosts })),
    },
  });
  const { local, work } = layoutOf(distribution);
  if (title === 'master') {
    pod.addVolume('mr3-local', Mount.emptyDir(local));
  } else {
    localPathsOf(pool).forEach((path, index) => {
      const mount = localDirs?.onHost ? Mount.hostPath(path, { hostPath: path }) : Mount.emptyDir(path);
      pod.addVolume(`mr3-local-${index + 1}`, mount);
    });
  }
  if (workVolume && title !== 'worker') pod.addVolume('mr3-work', Mount.claim(work, workVolume._claimName(pool.name)));
  return pod;
}

export function checkHostAliases({ hostAliases = {}, outsideDrivers }: PoolSpec, report: Report): void {
  const driverHosts = outsideDrivers?.driverHosts ?? {};
  for (const name of Object.keys({ ...hostAliases, ...driverHosts })) {
    if (!isDnsSubdomain(name)) {
      const fix = 'Use lower-case letters, digits, "-" and ".".';
      report(INVALID_PROP, `The host alias "${name}" is not a host name.`, fix);
    } else if (name in hostAliases && name in driverHosts && hostAliases[name] !== driverHosts[name]) {
      const cause = `hostAliases and outsideDrivers.driverHosts give ${name} different addresses.`;
      report(CONFLICTING_SETTINGS, cause, 'Keep one of them.');
    }
  }
}
