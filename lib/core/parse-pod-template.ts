import { isPair, isScalar, parseAllDocuments, visit, type Document } from 'yaml';
import { isPlainObject } from './json';
import type { PodTemplate } from './kube';

const TEXT_MAPS = new Set(['labels', 'annotations', 'nodeSelector', 'matchLabels']);
const TEXT_FIELDS = new Set([
  'name',
  'key',
  'value',
  'values',
  'args',
  'command',
  'subPath',
  'claimName',
  'secretName',
]);
const NUMBER_FIELD =
  /(Seconds|Threshold|Port|Mode)$|^(runAsUser|runAsGroup|fsGroup|supplementalGroups|mode|weight|maxSkew|priority)$/;
const FLAG_FIELD =
  /^(readOnly|optional|privileged|runAsNonRoot|automount|allowPrivilege|enableService|host(Network|PID|IPC))/;
const LIST_FIELDS = new Set(['containers', 'initContainers', 'volumes', 'tolerations', 'env', 'volumeMounts', 'ports']);

/** A Pod from YAML or JSON text. It throws with a one-line reason that quotes nothing from the file. */
export function parsePodTemplate(text: string): PodTemplate {
  // In YAML 1.1, as in Kubernetes, 0644 is octal and `no` is false.
  const documents = parseAllDocuments(text, { version: '1.1' });
  const fault = documents.flatMap(({ errors }) => errors)[0];
  if (fault) throw new Error(fault.message.split('\n')[0]?.replace(/:$/, ''));
  const [document, second] = documents.filter(
    ({ contents }) => contents && !(isScalar(contents) && contents.value === null),
  );
  if (second) throw new Error('it holds more than one document');
  if (document) settleTypes(document);

  const pod: unknown = document?.toJS();
  if (
    !isPlainObject(pod) ||
    !isPlainObject(pod.spec ?? {}) ||
    !(pod.spec ?? pod.metadata) ||
    (pod.kind ?? 'Pod') !== 'Pod'
  ) {
    throw new Error('it is not a Pod with metadata or a spec');
  }
  const stray = Object.keys(pod).find((key) => !/^(apiVersion|[kK]ind|metadata|spec|status)$/.test(key));
  if (stray) throw new Error(`a Pod has no field "${stray}" at its top`);
  const spec = (pod.spec ?? {}) as Record<string, unknown>;
  checkLists(spec);
  for (const container of [spec.containers ?? [], spec.initContainers ?? []].flat())
    checkLists(container as typeof spec);
  return { metadata: pod.metadata, spec } as unknown as PodTemplate;
}

function checkLists(fields: Record<string, unknown>): void {
  for (const [key, value] of Object.entries(fields)) {
    const isList = value === null || (Array.isArray(value) && value.every(isPlainObject));
    if (LIST_FIELDS.has(key) && !isList) throw new Error(`${key} is not a list of items that each start with "-"`);
  }
}

/** The engines' readers convert each value to its field's type, where the API server would refuse it. */
function settleTypes(document: Document): void {
  visit(document, {
    Scalar(position, node, ancestors) {
      if (node.value === null || node.source === '<<') return;
      const [field = '', parent = ''] = ancestors
        .filter(isPair)
        .map(({ key }) => String(key))
        .reverse();
      const isText =
        position === 'key' || TEXT_MAPS.has(parent) || TEXT_FIELDS.has(field) || node.value instanceof Date;
      const source = node.source ?? '';
      if (isText) node.value = source;
      else if (NUMBER_FIELD.test(field) && /^(0|[1-9]\d*)$/.test(source)) node.value = Number(source);
      else if (FLAG_FIELD.test(field) && /^(true|false)$/i.test(source)) node.value = source.toLowerCase() === 'true';
    },
  });
}
