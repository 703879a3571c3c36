import * as listed from '../../engines';
import type { EngineDescriptor } from '../model/engine';

/** The descriptors by name. */
export const ENGINES: ReadonlyMap<string, EngineDescriptor> = new Map(Object.entries(listed));

export function engineOfImage(name: string): string {
  return [...ENGINES].find(([, { image }]) => image?.test(name))?.[0] ?? 'spark';
}

export function isKeyOf(engine: string, key: string): boolean {
  return ENGINES.get(engine)?.keys?.test(key) ?? false;
}
