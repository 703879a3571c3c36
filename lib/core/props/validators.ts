import type { Duration } from 'cdk8s';
import type { PendingFinding, Report } from '../findings/finding';
import { isPlainObject } from '../util/json';
import { INVALID_PROP } from '../findings/rules';
import { nearest } from '../findings/suggest';

/**
 * Checks a prop at run time, since cdk8s apps often run without the type checker. It returns a copy
 * without the faulty parts, so that rendering goes on and every other mistake is found too.
 */
export type Validator = (value: unknown, place: string, report: Report) => unknown;

/** One validator for each prop; the compiler keeps it complete. */
export type Shape<T> = { readonly [K in keyof T]-?: Validator };

export const OUTPUT_FIX =
  'Pass the Output in the `inputs` of a ChartDeployment, and use the plain value that its `define` function receives.';

function isPulumiOutput(value: unknown): boolean {
  return (value as { __pulumiOutput?: unknown } | undefined)?.__pulumiOutput === true;
}

/** Places at which misplaced text may be a credential, and so is not repeated. */
const SENSITIVE = /secret|keytab|token|passw|(^|\.)(env|conf)(\.|$)|^args$/i;

function describe(value: unknown, place: string): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'string') return value.length > 80 || SENSITIVE.test(place) ? 'text' : JSON.stringify(value);
  if (typeof value === 'number' && SENSITIVE.test(place)) return 'a number';
  if (typeof value !== 'object' || value === null) return String(value);
  return isPlainObject(value) ? 'an object' : `a ${value.constructor.name}`;
}

function refuse(value: unknown, place: string, wanted: string, report: Report): undefined {
  if (isPulumiOutput(value)) report(INVALID_PROP, `${place} is a Pulumi Output, which has no value yet.`, OUTPUT_FIX);
  else report(INVALID_PROP, `${place} is ${describe(value, place)}.`, `Give it ${wanted}.`);
  return undefined;
}

export function matching(wanted: string, test: (value: unknown) => boolean): Validator {
  return (value, place, report) =>
    !isPulumiOutput(value) && test(value) ? value : refuse(value, place, wanted, report);
}

export function hasMethod(value: unknown, method: string): boolean {
  return typeof (value as Record<string, unknown> | undefined)?.[method] === 'function';
}

export const isString = (value: unknown): value is string => typeof value === 'string';

export const string = matching('text', isString);
export const nonEmptyString = matching('text that is not empty', (value) => isString(value) && value.trim() !== '');
export const boolean = matching('true or false', (value) => typeof value === 'boolean');
export const positive = matching('a number above 0', (value) => Number.isFinite(value) && (value as number) > 0);
export const port = matching(
  'a port from 1 to 65535',
  (value) => Number.isInteger(value) && (value as number) >= 1 && (value as number) <= 65535,
);
export const absolutePath = matching('an absolute path', (value) => isString(value) && value.startsWith('/'));
export const size = matching('a Size, such as Size.gibibytes(4)', (value) => hasMethod(value, 'toKibibytes'));
export const duration = matching('a Duration, such as Duration.minutes(30)', (value) => hasMethod(value, 'toSeconds'));
export const timeLimit = matching(
  'a Duration above 0, such as Duration.hours(2)',
  (value) => hasMethod(value, 'toSeconds') && (value as Duration).toSeconds({ integral: false }) > 0,
);
export const nameRef = matching(
  'a name, or a construct that has one',
  (value) => isString(value) || isString((value as { name?: unknown } | undefined)?.name),
);

/** As `nameRef`, for a name that goes into a place where no later check would see it. */
export const objectRef = matching('a construct, or a name of lower-case letters, digits, "-" and "."', (value) => {
  const name = isString(value) ? value : (value as { name?: unknown } | undefined)?.name;
  return isString(name) && /^[a-z0-9]([-.a-z0-9]{0,251}[a-z0-9])?$/.test(name);
});

export function integer(least: number): Validator {
  return matching(
    `a whole number of at least ${least}`,
    (value) => Number.isSafeInteger(value) && (value as number) >= least,
  );
}

export function oneOf(values: readonly string[]): Validator {
  return matching(`one of ${values.join(', ')}`, (value) => values.includes(value as string));
}

/** A value from a factory. Having no construct to report to, the factory kept its findings for this moment. */
export function instanceOf(type: { prototype: object }, wanted: string): Validator {
  const instance = matching(wanted, (value) => Object.prototype.isPrototypeOf.call(type.prototype, value as object));
  return (value, place, report) => {
    if (!instance(value, place, report)) return undefined;
    const findings = (value as { _findings?: readonly PendingFinding[] })._findings ?? [];
    for (const { rule, cause, fix } of findings) report(rule, `In ${place}, ${cause}`, fix);
    return findings.length === 0 ? value : undefined;
  };
}

export function orFalse(validator: Validator): Validator {
  return (value, place, report) => (value === false ? value : validator(value, place, report));
}

export function arrayOf(item: Validator): Validator {
  return (value, place, report) =>
    Array.isArray(value)
      ? value.map((each, index) => item(each, `${place}[${index}]`, report)).filter((each) => each !== undefined)
      : refuse(value, place, 'a list', report);
}

function eachField(validatorOf: (key: string, place: string, report: Report) => Validator | undefined): Validator {
  return (value, place, report) => {
    if (!isPlainObject(value) || isPulumiOutput(value)) return refuse(value, place || 'props', 'an object', report);
    const copy: Record<string, unknown> = {};
    for (const [key, field] of Object.entries(value)) {
      if (field === undefined) continue;
      const fieldPlace = place ? `${place}.${key}` : key;
      const accepted = validatorOf(key, fieldPlace, report)?.(field, fieldPlace, report);
      if (accepted !== undefined) copy[key] = accepted;
    }
    return copy;
  };
}

export function mapOf(item: Validator): Validator {
  return eachField(() => item);
}

/** An object with known props. Without one of the `required`, the whole object is left out. */
export function struct<T>(shape: Shape<T>, ...required: (keyof T & string)[]): Validator {
  const known = shape as Readonly<Record<string, Validator>>;
  const fields = eachField((key, place, report) => {
    if (Object.hasOwn(known, key)) return known[key];
    const meant = nearest(key, Object.keys(known));
    const fix = meant ? `Did you mean ${meant}?` : `Use one of ${Object.keys(known).join(', ')}.`;
    report(INVALID_PROP, `${place} is not a known prop.`, fix);
    return undefined;
  });
  return (value, place, report) => {
    const copy = fields(value, place, report) as Record<string, unknown> | undefined;
    const lacking = copy ? required.filter((key) => copy[key] === undefined) : [];
    for (const key of lacking) {
      if ((value as Record<string, unknown>)[key] !== undefined) continue;
      report(INVALID_PROP, `${place ? `${place}.` : ''}${key} is missing.`, 'Set it: it has no default.');
    }
    return lacking.length > 0 ? undefined : copy;
  };
}

/** Reports the props that have no default, and unlike a `required` one leaves the rest to be checked and rendered. */
export function requiring(shape: Validator, required: Readonly<Record<string, Validator>>): Validator {
  return (value, place, report) => {
    for (const [prop, validator] of Object.entries(required)) {
      if ((value as Record<string, unknown>)[prop] === undefined) validator(undefined, prop, report);
    }
    return shape(value, place, report);
  };
}

/** Kubernetes data of any form, kept whole. */
export const data: Validator = (value, place, report) => {
  if (Array.isArray(value)) return dataList(value, place, report);
  if (isPlainObject(value)) return dataObject(value, place, report);
  if (value === null) return undefined;
  const isScalar = isString(value) || typeof value === 'boolean' || Number.isFinite(value);
  return isScalar ? value : refuse(value, place, 'plain data, as it would stand in YAML', report);
};
const dataList = arrayOf(data);
export const dataObject = mapOf(data);

/** The props that fit their shape. Any of them may be absent, since a faulty one is dropped. */
export function checked<T>(props: T, shape: Validator, report: Report, place = ''): Partial<T> {
  return (shape(props ?? {}, place, report) ?? {}) as Partial<T>;
}
