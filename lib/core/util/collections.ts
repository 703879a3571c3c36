/** Adds an item to the list under a key, and starts that list if need be. */
export function append<K, T>(lists: Map<K, T[]>, key: K, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

export type Group<T> = [T, ...T[]];

/** Groups items by a list of values, in the order of those. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T) => readonly unknown[]): Group<T>[] {
  const groups = new Map<string, Group<T>>();
  for (const item of items) append(groups, JSON.stringify(keyOf(item)), item);
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group);
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
