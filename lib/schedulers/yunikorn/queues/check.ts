import type { IConstruct } from 'constructs';
import type { Inspection } from '../../../core/synthesis/inspection';
import { Synthesis } from '../../../core/synthesis/synthesis';
import { configurationsIn } from './configurations';
import { queuesByPath } from './family';

function checkConfigurations(inspection: Inspection): void {
  for (const { source, findings } of configurationsIn(inspection)) {
    const queues = queuesByPath(source);
    for (const { queue = '', rule, cause, fix } of findings) {
      inspection.reportOn(queues.get(queue) ?? source)(rule, cause, fix);
    }
  }
}

/** Turns on the check of every `yunikorn-configs` ConfigMap in the app, hand-written ones included. */
export function useYuniKornChecks(scope: IConstruct): void {
  Synthesis.of(scope).addCheck(checkConfigurations);
}
