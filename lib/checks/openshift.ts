import type { Inspection } from '../core/synthesis/inspection';
import { UID_OUT_OF_RANGE } from './rules';

/** OpenShift's restricted-v2 admits only the namespace's own uids, so the Job would exist and never get a pod. */
export function checkOpenShiftRange(inspection: Inspection): void {
  inspection.eachWorkload(({ namespace, pods }, report) => {
    const [declared] = inspection.inNamespace('Namespace', namespace);
    const range = declared?.metadata.annotations?.['openshift.io/sa.scc.uid-range'];
    if (!range) return;
    const [first = 0, second = Infinity] = range.split(/[-/]/).map(Number);
    const last = range.includes('/') ? first + second - 1 : second;
    for (const { title, template } of pods) {
      const uid = template.spec.securityContext?.runAsUser ?? first;
      if (uid >= first && uid <= last) continue;
      const cause = `The ${title} runs as ${uid}, and OpenShift admits only ${first} to ${last} in this namespace.`;
      return report(UID_OUT_OF_RANGE, cause, 'Set podSecurity: PodSecurity.openShift().');
    }
  });
}
