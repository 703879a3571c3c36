import { parseLines } from 'dot-properties';
import { FILE_ANNOTATION } from '../core/workload/file-store';
import { isPlainObject } from '../core/util/json';

/** A copy in which the JSON and properties files of ConfigMaps and of pod annotations are data, not text. */
export function withDocumentsExpanded(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withDocumentsExpanded);
  if (!isPlainObject(value)) return value;
  return mapFields(value, (key, field) => {
    if (key === 'data' && value.kind === 'ConfigMap' && isPlainObject(field)) return mapFields(field, expandFile);
    return key.startsWith(FILE_ANNOTATION) ? expandFile(key, field) : withDocumentsExpanded(field);
  });
}

function expandFile(name: string, content: unknown): unknown {
  if (typeof content !== 'string') return content;
  if (/(\.properties|spark-defaults\.conf)$/.test(name))
    return Object.fromEntries(parseLines(content).filter(Array.isArray));
  if (!name.endsWith('.json')) return content;
  try {
    // An executor's template can carry files of its own.
    return withDocumentsExpanded(JSON.parse(content));
  } catch {
    // Such as JSON Lines, which are still worth comparing as text.
    return content;
  }
}

function mapFields(object: object, change: (key: string, field: unknown) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(object).map(([key, field]) => [key, change(key, field)]));
}
