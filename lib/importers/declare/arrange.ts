import { isPlainObject, sortedEntries } from '../../core/util/json';
import { fieldAt, setField, type Expression, type Fields } from '../expression';
import type { Draft } from './draft';

const SHARED_MAPS = ['env', 'labels', 'annotations', 'nodeSelector', 'volumes'];
const FIRST = [
  'name',
  'namespace',
  'schedule',
  'timeZone',
  'image',
  'distribution',
  'imagePullPolicy',
  'imagePullSecrets',
  'main',
  'args',
  'appName',
  'driver',
  'executors',
];
const LAST = ['conf', 'retries', 'podSecurity', 'ulimits'];
const FIRST_OF_ROLE = ['count', 'cores', 'cpuRequest', 'cpuLimit', 'memory', 'memoryOverhead'];

const same = (a: Expression, b: Expression): boolean => a !== undefined && JSON.stringify(a) === JSON.stringify(b);
const fieldsAt = (fields: Fields, ...path: string[]): Fields => {
  const found = fieldAt(fields, path);
  return isPlainObject(found) ? (found as Fields) : {};
};

/** Says once what both roles have. */
function hoistShared(draft: Draft): void {
  const { props, origins } = draft;
  const hoist = (path: string[]): void => {
    const value = fieldAt(props, ['driver', ...path]);
    if (!same(value, fieldAt(props, ['executors', ...path])) || fieldAt(props, path) !== undefined) return;
    draft.set(path, value, origins.get(['driver', ...path].join('.')));
    for (const role of ['driver', 'executors']) delete fieldsAt(props, role, ...path.slice(0, -1))[path.at(-1) ?? ''];
  };
  for (const map of SHARED_MAPS) for (const name of Object.keys(fieldsAt(props, 'driver', map))) hoist([map, name]);
  for (const prop of ['tolerations', 'affinity', 'priorityClassName', 'schedulerName', 'image']) hoist([prop]);
}

function ordered(fields: Fields, first: readonly string[], last: readonly string[]): Fields {
  const rank = (name: string): number =>
    first.includes(name) ? first.indexOf(name) - first.length : last.indexOf(name) + 1;
  const filled = Object.entries(fields).filter(([, value]) => !isPlainObject(value) || Object.keys(value).length > 0);
  return Object.fromEntries(filled.sort(([a], [b]) => rank(a) - rank(b)));
}

/** The finished props, laid out as a person would. */
export function arranged(draft: Draft): Fields {
  hoistShared(draft);
  const props = { ...draft.props };
  const conf = { ...fieldsAt(props, 'conf') };
  for (const [key, written] of sortedEntries(draft.conf)) {
    const { value } = written;
    setField(
      conf,
      [key],
      /^(true|false)$/.test(value) ? value === 'true' : /^(0|-?[1-9]\d{0,14})$/.test(value) ? Number(value) : value,
    );
    draft.origins.set(key, { name: key, ...written });
  }
  for (const role of ['driver', 'executors']) props[role] = ordered(fieldsAt(props, role), FIRST_OF_ROLE, ['overlay']);
  return ordered({ ...props, conf }, FIRST, LAST);
}
