import { parametersIn } from '../../core/model/parameter-token';
import type { Fields } from '../expression';
import { NOT_CARRIED_OVER } from '../rules';
import type { ImportedParameter } from '../submission';
import type { Draft } from './draft';

/** Not those whose only field was left out, since a launch that gave them would be refused. */
export function parametersUsedIn(props: Fields, { submission }: Draft): ImportedParameter[] {
  if (!submission.parameters) return [];
  const used = new Set(parametersIn(JSON.stringify(props)).map(({ name }) => name));
  return submission.parameters.filter(({ name }) => used.has(name));
}

/** Says that a template runs nothing by itself, and what a task has to pass. */
export function reportTemplate(draft: Draft, name: string, parameters: readonly ImportedParameter[]): void {
  if (draft.submission.construct !== 'SparkJobTemplate') return;
  const pairs = parameters.map(({ name, source }) => `"${name}": "{{ ${source} }}"`);
  const cause = "It has Airflow's expressions, so it becomes a SparkJobTemplate, which runs only when it is launched.";
  const fix = `Launch it with openflow run, or from a task with template="${name}", parameters={${pairs.join(', ')}}.`;
  draft.report(NOT_CARRIED_OVER, draft.submission.at, cause, fix);
}
