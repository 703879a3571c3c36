import { isPlainObject } from '../util/json';
import type { PodTemplate } from '../kubernetes/types';
import { parseYaml, YamlError, type YamlNode } from './safe-yaml';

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
  const [document, second] = parseYaml(text);
  if (second) throw new Error(`it holds more than one document, the second from line ${second.line}`);

  const pod = document && settled(document, '', '');
  if (
    !isPlainObject(pod) ||
    !isPlainObject(pod.spec ?? {}) ||
    !(pod.spec ?? pod.metadata) ||
    (pod.kind ?? 'Pod') !== 'Pod'
  ) {
    throw new Error('it is not a Pod with metadata or a spec');
  }
  const stray = Object.keys(pod).find((key) => !/^(apiVersion|[kK]ind|metadata|spec|status)$/.test(key));
  if (stray !== undefined && document?.kind === 'map') {
    const fix = 'Keep only apiVersion, kind, metadata and spec there, and indent the rest.';
    throw new YamlError(document.entries.get(stray)?.line ?? 1, 'has a field that no Pod has at its top', fix);
  }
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
function settled(node: YamlNode, field: string, parent: string): unknown {
  if (node.kind === 'list') return node.items.map((item) => settled(item, field, parent));
  if (node.kind === 'map') {
    const [first, again] = node.repeated[0] ?? [];
    if (again) throw new YamlError(again, `repeats the key of line ${first}`, 'Keep one of the two.');
    return Object.fromEntries([...node.entries].map(([key, value]) => [key, settled(value, key, field)]));
  }
  const { value, text } = node;
  if (value === null) return null;
  if (TEXT_MAPS.has(parent) || TEXT_FIELDS.has(field)) return text;
  if (NUMBER_FIELD.test(field) && /^(0|[1-9]\d*)$/.test(text)) return Number(text);
  return FLAG_FIELD.test(field) && /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : value;
}
