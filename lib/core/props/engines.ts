import * as listed from '../../engines';
import type { EngineDescriptor, EngineMetrics } from '../model/engine';

/** The descriptors by name. */
export const ENGINES: ReadonlyMap<string, EngineDescriptor> = new Map(Object.entries(listed));

export const metricsOf = (engine: string): EngineMetrics | undefined => ENGINES.get(engine)?.metrics;

export function engineOfImage(name: string): string {
  return [...ENGINES].find(([, { image }]) => image?.test(name))?.[0] ?? 'spark';
}

export function isKeyOf(engine: string, key: string): boolean {
  return ENGINES.get(engine)?.keys?.test(key) ?? false;
}
