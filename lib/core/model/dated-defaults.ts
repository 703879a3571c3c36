/**
 * A set of better defaults, named after the month in which it was made. Each changes pods that work without it, so a
 * program has to ask for it, and a set never changes once it is released. A later one includes the earlier ones.
 */
export type DefaultsDate = '2026-12';

export const DEFAULTS_DATES: readonly DefaultsDate[] = ['2026-12'];
