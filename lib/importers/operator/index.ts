import { MAX_YAML_DOCUMENTS, YamlError, type YamlNode } from '../../core/files/safe-yaml';
import { nearest } from '../../core/findings/suggest';
import { INPUT_TOO_LARGE, INVALID_SETTING, NOT_CARRIED_OVER } from '../rules';
import type { ReadContext, Reader, Submission } from '../submission';
import { readApache } from './apache';
import { conform } from './conform';
import { explain, objectsIn, textAt } from './documents';
import { Job } from './job';
import { readKubeflow } from './kubeflow';
import { reportLeftovers } from './leftovers';
import { filled } from './placeholders';

const KINDS = ['SparkApplication', 'ScheduledSparkApplication'];
const KUBEFLOW = 'sparkoperator.k8s.io/v1beta2';

const kindOf = (object: YamlNode): string => (textAt(object, 'kind') ?? '').replace(/Openflow/, 'Spark');
const meantKind = (object: YamlNode): string | undefined => nearest(kindOf(object).slice(0, 40), KINDS);

/** What a YAML or JSON text holds. One that cannot be parsed is judged by the kind that it names. */
export function yamlKindOf(text: string): 'application' | 'pod' | 'manifests' | undefined {
  const objects = objectsIn(text, true);
  if (objects instanceof YamlError) {
    const names = (kind: string): boolean =>
      new RegExp(`(^[- \\t]{0,40}|[{,] ?)["']?kind["']?:\\s{0,40}["'“‘]?${kind}\\b`, 'm').test(text);
    if (names('(Scheduled)?(Spark|Openflow)Application')) return 'application';
    return names('Pod') ? 'pod' : names('[A-Z]\\w{0,60}') ? 'manifests' : undefined;
  }
  if (objects.some(meantKind)) return 'application';
  const [first, second] = objects;
  const hasPodParts = first?.kind === 'map' && (first.entries.has('spec') || first.entries.has('metadata'));
  if (first && !second && (kindOf(first) === 'Pod' || (kindOf(first) === '' && hasPodParts))) return 'pod';
  return objects.some(kindOf) ? 'manifests' : undefined;
}

/** Reads the SparkApplications of Kubeflow's operator, of its vendors' copies, and of Apache's. */
export const readApplications: Reader = (source, context) => {
  const objects = objectsIn(source.text);
  if (objects instanceof YamlError) {
    explain(objects, source, context.report);
    return [];
  }
  const surplus = objects[MAX_YAML_DOCUMENTS];
  if (!surplus) return objects.flatMap((object) => readObject(object, source.file, context) ?? []);
  const cause = `It passes the limit of ${MAX_YAML_DOCUMENTS} objects.`;
  context.report(INPUT_TOO_LARGE, { file: source.file, line: surplus.line }, cause, 'Split the file.');
  return [];
};

function readObject(object: YamlNode, file: string, context: ReadContext): Submission | undefined {
  const { report } = context;
  const [kind, meant, at] = [kindOf(object), meantKind(object), { file, line: object.line }];
  if (kind !== meant) {
    const what = /^[A-Z][A-Za-z]{0,62}$/.test(kind) ? `This ${kind}` : 'This document';
    const fix = 'Apply it by itself if the job needs it, or declare it in the chart.';
    if (meant) report(INVALID_SETTING, at, 'Its kind is misspelt.', `Did you mean ${meant}?`);
    else report(NOT_CARRIED_OVER, at, `${what} is left out: only Spark applications are imported.`, fix);
    return undefined;
  }
  const filling = filled(object, file, context);
  if (!filling) return undefined;
  const { document, airflow } = filling;
  const [, group, version = ''] = /^([-\w.]+)\/(v\w+)$/.exec(textAt(document, 'apiVersion') ?? '') ?? [];
  const isApache = /^(spark|openflow)\.apache\.org$/i.test(group ?? '');
  // Stackable's operator has a kind of the same name, with other fields.
  if (isApache ? kind !== 'SparkApplication' : !group || group.endsWith('stackable.tech')) {
    const fix = `Use ${KUBEFLOW} with Kubeflow's fields, or spark.apache.org/v1 with those of Apache's SparkApplication.`;
    report(INVALID_SETTING, at, `Its apiVersion is missing, or has no ${kind} that can be read.`, fix);
    return undefined;
  }
  const type = isApache ? 'Apache' : kind === 'SparkApplication' ? 'Kubeflow' : 'KubeflowScheduled';
  const hasExtras = !isApache && `${group}/${version}` !== KUBEFLOW;
  const root = conform(document, type, { file, report, version, hasExtras });
  const spec = root?.get('spec');
  if (!root || !spec) return undefined;

  const job = new Job(root, report);
  if (isApache) readApache(job, spec);
  else readKubeflow(job, spec, version);
  reportLeftovers(job);
  return airflow.finish(job.submission);
}
