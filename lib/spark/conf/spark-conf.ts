import type { Distribution } from '../../core/props/distribution';
import { LayeredSettings, type Setting } from '../../core/props/layered-settings';
import { sortedEntries } from '../../core/util/json';
import { MEBIBYTE } from '../../core/kubernetes/quantity';
import { SparkProperties } from '../catalogue';
import { parseBytes } from './units';
import { splitList } from './values';

export const K8S = 'spark.kubernetes';
export type SparkRole = 'driver' | 'executor';
export const SPARK_ROLES: readonly SparkRole[] = ['driver', 'executor'];

/** The properties of one workload, read with Spark's own defaults. */
export class SparkConf extends LayeredSettings {
  static fromText(properties: ReadonlyMap<string, string>, distribution: Distribution): SparkConf {
    const conf = new SparkConf(distribution);
    for (const [key, value] of properties) conf.set(key, value);
    return conf;
  }

  constructor(readonly distribution: Distribution) {
    super();
  }

  /** The value that was set, if it is known at synthesis. */
  given(key: string): string | undefined {
    const value = this.settings.get(key)?.value;
    return typeof value === 'string' ? value : undefined;
  }

  text(key: string): string | undefined {
    const given = this.given(key);
    if (given !== undefined) return given;
    const property = SparkProperties.find(key);
    if (property?.fallback) return this.text(property.fallback);
    return property && SparkProperties.defaultOf(property, this.distribution);
  }

  flag(key: string): boolean {
    return this.text(key) === 'true';
  }

  number(key: string): number | undefined {
    const text = this.text(key);
    return text === undefined ? undefined : Number(text);
  }

  list(key: string): string[] {
    return splitList(this.text(key));
  }

  mebibytes(key: string): number | undefined {
    const bareUnit = SparkProperties.find(key)?.type === 'bytes' ? 1 : MEBIBYTE;
    const bytes = parseBytes(this.text(key) ?? '', bareUnit);
    return bytes === undefined ? undefined : Math.floor(bytes / MEBIBYTE);
  }

  /** Removes a property that has gone into a pod, and gives its value. */
  take(key: string): string | undefined {
    const value = this.given(key);
    this.settings.delete(key);
    return value;
  }

  /** The settings below a prefix, by the rest of their keys, sorted. */
  under(prefix: string): (readonly [string, Setting])[] {
    const found: [string, Setting][] = [];
    for (const [key, setting] of this.settings)
      if (key.startsWith(prefix)) found.push([key.slice(prefix.length), setting]);
    return found.length > 1 ? sortedEntries(found) : found;
  }

  takeUnder(prefix: string): (readonly [string, Setting])[] {
    const found = this.under(prefix);
    for (const [name] of found) this.settings.delete(prefix + name);
    return found;
  }

  /** Every property whose value is known at synthesis. */
  toText(): Map<string, string> {
    const known = new Map<string, string>();
    for (const [key, { value }] of this.settings) if (typeof value === 'string') known.set(key, value);
    return known;
  }
}

export function textMap(settings: readonly (readonly [string, Setting])[]): Record<string, string> {
  return Object.fromEntries(settings.map(([name, { value }]) => [name, value as string]));
}

export function envPrefix(role: SparkRole): string {
  return role === 'driver' ? `${K8S}.driverEnv.` : 'spark.executorEnv.';
}
