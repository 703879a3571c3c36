export type Group<T> = [T, ...T[]];

/** Groups items by a list of values, in the order of those. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T) => readonly unknown[]): Group<T>[] {
  const groups = new Map<string, Group<T>>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group);
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
