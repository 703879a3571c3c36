type Class<T> = { readonly prototype: T; readonly name: string };

/** The class of this name that a value is an instance of, whichever copy of the package it is from. */
export function namesakeOf(value: unknown, { name }: Class<unknown>): unknown {
  let prototype: object | null = typeof value === 'object' && value !== null ? Object.getPrototypeOf(value) : null;
  while (prototype && prototype.constructor?.name !== name) prototype = Object.getPrototypeOf(prototype);
  return prototype?.constructor;
}

/** As `instanceof`, and also true for the same class from a second copy of the package, as after `npm link`. */
export function isInstance<T extends object>(value: unknown, type: Class<T>): value is T {
  if (Object.prototype.isPrototypeOf.call(type.prototype, value as object)) return true;
  const namesake = namesakeOf(value, type);
  return namesake !== undefined && String(namesake) === String(type);
}
