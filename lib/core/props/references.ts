import { ApiObject } from 'cdk8s';
import { Construct, type IConstruct } from 'constructs';
import type { EnvVarSource } from 'kubernetes-types/core/v1';
import type { Volume } from '../kubernetes/types';
import { storedChild } from '../util/stored-tree';
import { isPlainObject } from '../util/json';

/** A construct among a workload's inputs. */
export interface Reference {
  /** The prop that it was given in, such as `env.TOKEN`. */
  readonly place: string;
  readonly kind: string;
  readonly name: string;
  /** Absent where cdk8s-plus kept only the name. */
  readonly object?: ApiObject;
}

/** A hidden property, which a second copy of the package can read too. */
const INPUTS = Symbol.for('cdk8s-openflow.inputs');
type Holder = { readonly [INPUTS]?: [input: unknown, place: string][] };

/** Notes what something was made from, since a manifest keeps only the name of a construct. */
export function remember<T extends object>(holder: T, input: unknown, place = ''): T {
  if (!(holder as Holder)[INPUTS]?.push([input, place]))
    Object.defineProperty(holder, INPUTS, { value: [[input, place]] });
  return holder;
}

/** The constructs in whatever was remembered for a workload and its other holders, at any depth. */
export function referencesOf(workload: IConstruct, holders: readonly unknown[]): Reference[] {
  const found: Reference[] = [];
  const seen = new Set<object>();
  const visit = (value: unknown, path: string, owner: IConstruct): void => {
    if ((typeof value !== 'object' && typeof value !== 'function') || !value || seen.has(value)) return;
    seen.add(value);
    const below = (key: string): string => (path && key ? `${path}.${key}` : path || key);
    const inputs = (value as Holder)[INPUTS];
    if (inputs && Construct.isConstruct(value)) {
      for (const [input, place] of inputs) visit(input, place, value);
    } else if (inputs) {
      for (const [input, place] of inputs) visit(input, below(place), owner);
    } else if (Array.isArray(value)) {
      value.forEach((item, index) => visit(item, `${path}[${index}]`, owner));
    } else if (isPlainObject(value)) {
      for (const [key, field] of Object.entries(value)) visit(field, below(key), owner);
    } else {
      const target = targetOf(value);
      if (target) found.push({ ...target, place: owner === workload ? path : `${path} of ${owner.node.path}` });
    }
  };
  for (const holder of [workload, ...holders]) visit(holder, '', workload);
  return found;
}

function targetOf(value: object): Omit<Reference, 'place'> | undefined {
  const own = Construct.isConstruct(value) ? [value, storedChild(value, 'Resource')] : [];
  const object = own.find(ApiObject.isApiObject) as ApiObject | undefined;
  if (object) return { kind: object.kind, name: object.name, object };
  // These two classes of cdk8s-plus can only be made from a construct.
  const plus = value as { valueFrom?: EnvVarSource; asVolume?(): { _toKube(): Volume } };
  const variable = value.constructor.name === 'EnvValue' ? plus.valueFrom : undefined;
  const volume = value.constructor.name === 'Volume' ? plus.asVolume?.()._toKube() : undefined;
  const names = {
    Secret: variable?.secretKeyRef?.name ?? volume?.secret?.secretName,
    ConfigMap: variable?.configMapKeyRef?.name ?? volume?.configMap?.name,
    PersistentVolumeClaim: volume?.persistentVolumeClaim?.claimName,
  };
  return Object.entries(names).flatMap(([kind, name]) => (name ? { kind, name } : []))[0];
}
