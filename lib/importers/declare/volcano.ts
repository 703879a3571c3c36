import { parseYaml, toData, YamlError } from '../../core/files/safe-yaml';
import { K8S, SPARK_ROLES } from '../../spark/conf/spark-conf';
import { splitList } from '../../spark/conf/values';
import { fieldAt, Use, type Expression } from '../expression';
import { NOT_CARRIED_OVER, UNREADABLE_INPUT } from '../rules';
import { readBeside } from '../source';
import type { ReportAt, SourceText } from '../submission';
import type { Draft } from './draft';

const TEMPLATE = `${K8S}.scheduler.volcano.podGroupTemplateFile`;
const isVolcanoStep = (name: string): boolean => name.endsWith('.VolcanoFeatureStep');

/** Spark's Volcano step runs in spark-submit, so for a job the mixin takes its place. */
export function replaceVolcanoStep(draft: Draft): void {
  const keys = SPARK_ROLES.map((role) => `${K8S}.${role}.pod.featureSteps`);
  const used = keys
    .flatMap((key) => draft.conf.get(key) ?? [])
    .find(({ value }) => splitList(value).some(isVolcanoStep));
  if (!used || !draft.isJob) return;
  for (const key of keys) {
    const written = draft.take(key);
    const others = splitList(written?.value).filter((name) => !isVolcanoStep(name));
    if (written && others.length > 0) draft.conf.set(key, { ...written, value: others.join(',') });
  }
  for (const prefix of [K8S, ...SPARK_ROLES.map((role) => `${K8S}.${role}`)]) {
    if (draft.conf.get(`${prefix}.scheduler.name`)?.value.trim() === 'volcano') draft.take(`${prefix}.scheduler.name`);
  }

  const path = draft.take(TEMPLATE);
  const template = path && readBeside(path, draft.report);
  const document = template && podGroupIn(template, draft.report);
  const field = (name: string): string | undefined => {
    const value = fieldAt(document, ['spec', name]);
    return typeof value === 'string' ? value : undefined;
  };
  if (path && template) {
    const cause = `Of ${template.file}, only the queue and the priority class are kept. The reservation is worked out from the pods.`;
    draft.report(NOT_CARRIED_OVER, path.at, cause, 'Check it with "openflow plan".');
  }
  draft.mixins.push(
    Use.new('Volcano', { queue: field('queue') ?? 'default', priorityClassName: field('priorityClassName') }),
  );
  draft.submission.clues.set('Volcano', (path ?? used).at);
}

function podGroupIn({ file, text }: SourceText, report: ReportAt): Expression {
  try {
    return parseYaml(text).map(toData)[0] as Expression;
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
    report(UNREADABLE_INPUT, { file, line: error.line }, `It ${error.reason}.`, error.fix);
    return undefined;
  }
}
