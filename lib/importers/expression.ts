import { isPlainObject, pickBy, unlessEmpty } from '../core/util/json';

/** A use of something that cdk8s or this library exports. One tree gives both the constructs and their TypeScript. */
export class Use {
  private constructor(
    readonly form: 'call' | 'new' | 'member',
    /** Such as `Size.gibibytes`. It never comes from an imported file. */
    readonly name: string,
    readonly args: readonly Expression[],
  ) {}

  /** `Size.gibibytes(4)` */
  static call(name: string, ...args: Expression[]): Use {
    return new Use('call', name, args);
  }

  /** `new Volcano({ queue })` */
  static new(name: string, ...args: Expression[]): Use {
    return new Use('new', name, args);
  }

  /** `Concurrency.ALLOW` */
  static member(name: string): Use {
    return new Use('member', name, []);
  }
}

export type Expression = string | number | boolean | undefined | Use | readonly Expression[] | Fields;
export interface Fields {
  [name: string]: Expression;
}

/** Sets a field at any depth, also one with a name such as `__proto__`. */
export function setField(fields: Fields, [name = '', ...rest]: readonly string[], value: Expression): void {
  const present = Object.hasOwn(fields, name) ? fields[name] : undefined;
  const inner = rest.length > 0 && (isPlainObject(present) ? (present as Fields) : {});
  Object.defineProperty(fields, name, { value: inner || value, enumerable: true, writable: true, configurable: true });
  if (inner) setField(inner, rest, value);
}

export function fieldAt(fields: Expression, path: readonly string[]): Expression {
  return path.reduce<Expression>(
    (each, name) => (isPlainObject(each) && Object.hasOwn(each, name) ? (each as Fields)[name] : undefined),
    fields,
  );
}

/** A call of `Size` or `Duration` in the first unit that keeps the amount whole, or else in the last. */
function inUnits(type: string, amount: number, units: Readonly<Record<string, number>>): Use {
  const all = Object.entries(units);
  const [unit, size = 1] = all.find(([, each]) => amount > 0 && amount % each === 0) ?? all.at(-1) ?? [];
  return Use.call(`${type}.${unit}`, amount / size);
}

export const sizeOf = (bytes: number): Use =>
  inUnits('Size', bytes, { gibibytes: 2 ** 30, mebibytes: 2 ** 20, kibibytes: 1024 });

export const durationOf = (millis: number): Use =>
  inUnits('Duration', millis, { days: 864e5, hours: 36e5, minutes: 6e4, seconds: 1e3, millis: 1 });

/** A call of one of `Mount`'s factories, with only the options that are set. */
export function mountCall(factory: string, args: readonly Expression[], options: Fields): Use {
  return Use.call(`Mount.${factory}`, ...args, unlessEmpty(pickBy(options, (_, value) => value !== undefined)));
}
