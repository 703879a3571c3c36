import type { Report } from '../findings/finding';
import { CONFLICTING_SETTINGS } from '../findings/rules';
import { sameData } from '../util/json';
import type { IValue } from './value';

/** One property's value, with where it came from. */
export interface Setting<V = string | IValue> {
  readonly value: V;
  /** The prop or the key as the user wrote it, for messages. */
  readonly place: string;
  /** Higher is narrower: a workload's settings outrank its cluster's. */
  readonly layer: number;
  /** Whether it was given for both roles at once. */
  readonly shared?: boolean;
}

/** Where an engine departs from "the later value wins, and those of one layer must be the same". */
export interface MergeHooks<V> {
  /** The value that two settings make together, for a key to which every source adds. */
  join?(key: string, earlier: Setting<V>, later: Setting<V>): V | undefined;
  /** What a value is compared by, where it has several spellings. */
  meaning?(value: V): unknown;
}

/** An engine's properties, gathered from the widest layer to the narrowest. Numbers and booleans become strings. */
export class LayeredSettings<V extends string | object = string | IValue> {
  readonly settings = new Map<string, Setting<V>>();

  constructor(private readonly hooks: MergeHooks<V> = {}) {}

  /** Adds what the user gave. It outranks earlier layers, and must agree with its own. */
  add(key: string, given: Setting<V | number | boolean>, report: Report): void {
    const [earlier, later] = [this.settings.get(key), { ...given, value: stored(given.value) }];
    const joined = earlier && this.hooks.join?.(key, earlier, later);
    const { meaning = (value: V): unknown => value } = this.hooks;
    const rival = joined === undefined && earlier?.layer === later.layer ? earlier : undefined;
    if (rival && !sameData(meaning(rival.value), meaning(later.value))) {
      const { place } = later;
      const cause = rival.place === place ? `${place} is given two values.` : `${rival.place} and ${place} disagree.`;
      return report(CONFLICTING_SETTINGS, cause, 'Keep one of them: they set the same thing.');
    }
    this.settings.set(key, { ...later, value: joined ?? later.value });
  }

  /** Sets a value of the library's. Messages go on naming the key as the user wrote it. */
  set(key: string, value: V | number | boolean): void {
    const { place = key, layer = 0, shared } = this.settings.get(key) ?? {};
    this.settings.set(key, { value: stored(value), place, layer, shared });
  }

  setDefault(key: string, value: V | number | boolean): void {
    if (!this.has(key)) this.set(key, value);
  }

  has(key: string): boolean {
    return this.settings.has(key);
  }

  /** How a message should name a property: as the user wrote it. */
  placeOf(key: string): string {
    return this.settings.get(key)?.place ?? key;
  }
}

function stored<V>(value: V | number | boolean): V {
  return (typeof value === 'object' ? value : String(value)) as V;
}
