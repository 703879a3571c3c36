import type { Job } from 'kubernetes-types/batch/v1';
import {
  dueTimeOf,
  formatTime,
  LAUNCHED_LABEL,
  PARAMETER_PREFIX,
  SCHEMA_ANNOTATION,
  TEMPLATE_LABEL,
  type ParameterSchema,
  type ParameterValues,
} from '../../core/model/launch-contract';
import { shellQuote } from '../../core/util/shell';
import { CliError } from '../errors';
import { TEXT, type Flags } from '../flags';
import type { KubeObject } from '../kubernetes/client';
import { controllerOf } from '../kubernetes/pods';
import { idOf, labelOf, nameOf, type Run } from './model';

export const PARAM_FLAG = { param: { ...TEXT, multiple: true } } as const;

export const JOB_NAME_LABEL = 'batch.kubernetes.io/job-name';
/** The CronJob controller ends a Job's name with the minute at which it was due. */
const DUE_MINUTE = /-\d{8}$/;

export const isTemplate = (object: KubeObject): boolean => labelOf(object, TEMPLATE_LABEL) === 'true';
export const isLaunched = (object: KubeObject): boolean => labelOf(object, LAUNCHED_LABEL) === 'true';
export const isScheduled = (job: KubeObject): boolean => controllerOf(job)?.kind === 'CronJob';

/** Of a Job or a CronJob's `jobTemplate`. Undefined if this release cannot read it. */
export function schemaOf({ metadata }: KubeObject): ParameterSchema | undefined {
  const text = metadata?.annotations?.[SCHEMA_ANNOTATION];
  if (text === undefined) return { version: 1, timeZone: 'Etc/UTC', parameters: [] };
  try {
    const schema = JSON.parse(text) as ParameterSchema;
    return schema.version === 1 && Array.isArray(schema.parameters) ? schema : undefined;
  } catch {
    return undefined;
  }
}

/** The values that a Job's driver gets. */
export function valuesOf(job: Job): ParameterValues {
  // `kubectl create job --from` also names the CronJob as the owner, but such a Job was never due.
  const schema = isScheduled(job) && DUE_MINUTE.test(nameOf(job)) ? schemaOf(job) : undefined;
  return valuesIn(job.spec?.template ?? {}, nameOf(job), schema);
}

/** The values of a scheduled run's driver whose Job may be gone, by the rules of another Job of its workload. */
export function scheduledValuesOf(driver: KubeObject, other: Job): ParameterValues | undefined {
  const jobName = labelOf(driver, JOB_NAME_LABEL) ?? '';
  return DUE_MINUTE.test(jobName) ? valuesIn(driver, jobName, schemaOf(other)) : undefined;
}

function valuesIn({ metadata }: KubeObject, jobName: string, schema: ParameterSchema | undefined): ParameterValues {
  const values = new Map(
    Object.entries(metadata?.annotations ?? {})
      .filter(([key]) => key.startsWith(PARAMETER_PREFIX))
      .map(([key, value]) => [key.slice(PARAMETER_PREFIX.length), value]),
  );
  for (const { name, scheduled } of schema?.parameters ?? []) {
    if (schema && scheduled) values.set(name, formatTime(scheduled, dueTimeOf(jobName), schema.timeZone));
  }
  return Object.fromEntries(values);
}

export const parametersOf = (run: Run): ParameterValues => (run.kind === 'Job' ? valuesOf(run.object) : {});

/** Reads each `--param NAME=VALUE`. */
export function paramsIn(flags: Flags<'param'>): ParameterValues {
  const values = new Map<string, string>();
  for (const text of flags.all('param')) {
    const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (!name) throw new CliError('--param', 'it is not NAME=VALUE', 'Write it as in --param day=2026-01-31.');
    if (values.has(name)) throw new CliError(`--param ${name}`, 'it is given twice', 'Give it once.');
    values.set(name, value);
  }
  return Object.fromEntries(values);
}

/** Each `NAME=VALUE`, as a shell takes it back. */
export function pairsOf(values: ParameterValues): string[] {
  return Object.entries(values).map(
    ([name, value]) => `${name}=${/^[-\w.,:/@+]*$/.test(value) ? value : shellQuote(value)}`,
  );
}

/** A run's name with its parameters, which say more than the hash in that name. */
export function titleOf(run: Run): string {
  const pairs = pairsOf(parametersOf(run)).join(' ');
  return `${idOf(run)}${pairs && ` (${pairs})`}`;
}

/** The command that starts a launched run afresh. */
export function againCommand(run: Run): string {
  const flags = pairsOf(parametersOf(run)).map((pair) => ` --param ${pair}`);
  return `openflow run ${run.namespace}:${run.workload}${flags.join('')} --again`;
}
