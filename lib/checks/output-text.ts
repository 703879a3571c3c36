import { MISPLACED_PARAMETER } from '../core/findings/rules';
import { holdsTraceOfParameter, parametersIn } from '../core/model/parameter-token';
import { OUTPUT_FIX } from '../core/props/validators';
import type { Inspection } from '../core/synthesis/inspection';
import { UNRESOLVED_OUTPUT } from './rules';

const PULUMI_WARNING = /Calling \[to(String|JSON)\] on an \[Output<T>\]/;
const holdsWarning = (text: string): boolean => text.includes('[Output<T>]') && PULUMI_WARNING.test(text);
const isUnfinished = (text: string): boolean => holdsWarning(text) || holdsTraceOfParameter(text);

/** Finds text that stands for a value, and that nothing has replaced. */
export function checkOutputText(inspection: Inspection): void {
  for (const { source, manifest } of inspection.objects) {
    const [text, ...path] = find(manifest) ?? [];
    if (text === undefined) continue;
    const report = inspection.reportOn(source);
    if (holdsWarning(text)) {
      const cause = `A Pulumi Output was put into a string, so the ${manifest.kind} holds Pulumi's warning, not the value.`;
      report(UNRESOLVED_OUTPUT, cause, OUTPUT_FIX);
    } else if (parametersIn(text).length === 0) {
      report(
        MISPLACED_PARAMETER,
        `A string function has changed a parameter in the ${manifest.kind} at /${path.join('/')}. At synthesis it is only a placeholder.`,
        'Pass the parameter whole, and let the job change its value.',
      );
    } else {
      report(
        MISPLACED_PARAMETER,
        `The parameter "${parametersIn(text)[0]?.name}" is in the ${manifest.kind} at /${path.join('/')}, where nothing fills it in.`,
        'Use it only in the args, env and conf of a SparkJobTemplate or a ScheduledSparkJob.',
      );
    }
  }
}

/** The first such text, followed by the path to it. */
function find(value: unknown): string[] | undefined {
  if (typeof value !== 'object') return typeof value === 'string' && isUnfinished(value) ? [value] : undefined;
  for (const key in value) {
    const found = find(key) ?? find((value as Record<string, unknown>)[key]);
    if (found) return found.toSpliced(1, 0, key);
  }
  return undefined;
}
