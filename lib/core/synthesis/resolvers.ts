import { Lazy, resolve, type ApiObject, type App } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { isPlainObject } from '../util/json';

/** Those of cdk8s itself, which act on tokens and wrapped numbers alone, and never on plain data. */
const BUILT_IN = new Set(['LazyResolver', 'ImplicitTokenResolver', 'NumberStringUnionResolver']);

export function hasOwnResolvers({ node }: IConstruct): boolean {
  return (node.root as App).resolvers?.some((resolver) => !BUILT_IN.has(resolver.constructor.name)) ?? false;
}

/** A `Lazy`, or what cdk8s calls an implicit token: an object with a `resolve` method. */
export function isToken(value: unknown): value is Lazy | { resolve(): unknown } {
  return value instanceof Lazy || typeof (value as { resolve?: unknown } | undefined)?.resolve === 'function';
}

/** Part of an object, or a file in it, with the app's resolvers applied. */
export function resolved<T>(value: T, object: ApiObject): T {
  return hasOwnResolvers(object) || !isPlainData(value) ? (resolve([], value, object) as T) : value;
}

function isPlainData(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'function';
  if (Array.isArray(value)) return value.every(isPlainData);
  if (!isPlainObject(value)) return false;
  for (const key in value) if (!isPlainData(value[key])) return false;
  return true;
}

/** A prop with its tokens resolved. Unlike cdk8s' own `resolve`, it leaves a `Value` or a construct as it is. */
export function resolvedProp(key: string[], value: unknown, object: ApiObject | undefined): unknown {
  if (isToken(value)) return resolvedProp(key, value instanceof Lazy ? value.produce() : value.resolve(), object);
  if (Array.isArray(value)) return value.map((item, index) => resolvedProp([...key, `${index}`], item, object));
  if (isPlainObject(value)) {
    const fields = Object.entries(value).map(([name, field]) => [name, resolvedProp([...key, name], field, object)]);
    return Object.fromEntries(fields);
  }
  const isWrapped = typeof (value as { value?: unknown } | undefined)?.value === 'string';
  return object && hasOwnResolvers(object) && !isWrapped ? resolve(key, value, object) : value;
}
