import { canonical, isPlainObject, sameData } from '../util/json';

/** Lists whose items are the same thing when these fields are the same. */
const IDENTITY: Readonly<Record<string, readonly string[]>> = {
  containers: ['name'],
  initContainers: ['name'],
  env: ['name'],
  volumes: ['name'],
  imagePullSecrets: ['name'],
  sysctls: ['name'],
  volumeMounts: ['mountPath'],
  ports: ['containerPort'],
  topologySpreadConstraints: ['topologyKey', 'whenUnsatisfiable'],
};
/** A variable, a volume or a mount has one source, so two of them must not be blended. */
const REPLACED_ITEMS = new Set(['env', 'volumes', 'volumeMounts']);
/** More node selector terms would widen the choice of nodes, where an overlay means to change it. */
const REPLACED_LISTS = new Set(['command', 'args', 'nodeSelectorTerms']);

/** Merges `overlay` into `target`, in place, by the rules that `PodOverlay` describes. */
export function mergeInto(target: object, overlay: object | undefined): void {
  const fields = target as Record<string, unknown>;
  for (const key of Object.keys(overlay ?? {})) {
    const value = (overlay as Record<string, unknown>)[key];
    if (value === undefined || key === '__proto__') continue;
    const present = fields[key];
    if (isPlainObject(present) && isPlainObject(value)) mergeInto(present, value);
    else if (Array.isArray(present) && Array.isArray(value) && !REPLACED_LISTS.has(key)) mergeList(key, present, value);
    else fields[key] = canonical(value);
  }
}

function mergeList(key: string, target: unknown[], items: readonly unknown[]): void {
  const identity = IDENTITY[key];
  const identify = (item: unknown): unknown =>
    identity?.map((field) => (item as Record<string, unknown>)[field]) ?? item;
  for (const item of items) {
    const index = target.findIndex((present) => sameData(identify(present), identify(item)));
    if (index < 0) target.push(canonical(item));
    else if (REPLACED_ITEMS.has(key)) target[index] = canonical(item);
    else if (identity) mergeInto(target[index] as object, item as object);
  }
}
