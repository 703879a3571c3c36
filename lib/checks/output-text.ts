import type { Inspection } from '../core/synthesis/inspection';
import { OUTPUT_FIX } from '../core/props/validators';
import { UNRESOLVED_OUTPUT } from './rules';

const PULUMI_WARNING = /Calling \[to(String|JSON)\] on an \[Output<T>\]/;

export function checkOutputText(inspection: Inspection): void {
  for (const { source, manifest } of inspection.objects) {
    if (!PULUMI_WARNING.test(JSON.stringify(manifest))) continue;
    const cause = `A Pulumi Output was put into a string, so the ${manifest.kind} holds Pulumi's warning, not the value.`;
    inspection.reportOn(source)(UNRESOLVED_OUTPUT, cause, OUTPUT_FIX);
  }
}
