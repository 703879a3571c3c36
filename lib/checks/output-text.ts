import type { Inspection } from '../core/synthesis/inspection';
import { OUTPUT_FIX } from '../core/props/validators';
import { UNRESOLVED_OUTPUT } from './rules';

const PULUMI_WARNING = /Calling \[to(String|JSON)\] on an \[Output<T>\]/;

export function checkOutputText(inspection: Inspection): void {
  for (const { source, manifest } of inspection.objects) {
    if (!holdsWarning(manifest)) continue;
    const cause = `A Pulumi Output was put into a string, so the ${manifest.kind} holds Pulumi's warning, not the value.`;
    inspection.reportOn(source)(UNRESOLVED_OUTPUT, cause, OUTPUT_FIX);
  }
}

function holdsWarning(value: unknown): boolean {
  if (typeof value !== 'object')
    return typeof value === 'string' && value.includes('[Output<T>]') && PULUMI_WARNING.test(value);
  for (const key in value) if (holdsWarning(key) || holdsWarning((value as Record<string, unknown>)[key])) return true;
  return false;
}
