import type { IConstruct } from 'constructs';
import type { Inspection } from '../../../core/inspection';
import { Synthesis } from '../../../core/synthesis';
import { configurationsIn } from './configurations';
import { queuesByPath } from './family';

function checkConfigurations(inspection: Inspection): void {
  for (const { source, problems } of configurationsIn(inspection)) {
    const queues = queuesByPath(source);
    for (const { queue = '', rule, cause, fix } of problems) {
      inspection.reportOn(queues.get(queue) ?? source)(rule, cause, fix);
    }
  }
}

/** Turns on the check of every `yunikorn-configs` ConfigMap in the app, hand-written ones included. */
export function useYuniKornChecks(scope: IConstruct): void {
  Synthesis.of(scope).addCheck(checkConfigurations);
}
