import { parse } from 'yaml';
import { isPlainObject } from '../../core/util/json';

/** A size as Flink reads it: a whole number and a binary unit, in any case. */
export function parseBytes(text: string): number | undefined {
  const [, digits, unit = 'b'] =
    /^(\d+)\s*(b|bytes|[kmgt]b?|(?:kibi|mebi|gibi|tebi)bytes)?$/.exec(text.trim().toLowerCase()) ?? [];
  return digits === undefined ? undefined : Number(digits) * 1024 ** 'bkmgt'.indexOf(unit.charAt(0));
}

function asYaml(text: string): unknown {
  try {
    return parse(text, { schema: 'failsafe', logLevel: 'error' });
  } catch {
    return undefined;
  }
}

/** Flink's older notation, in which either kind of quote protects a separator. */
function split(text: string, separator: string): string[] {
  const parts = text.match(new RegExp(`(?:'[^']*'|"[^"]*"|[^${separator}])+`, 'g')) ?? [];
  return parts.map((part) => part.trim().replace(/^(['"])(.*)\1$/s, '$2')).filter(Boolean);
}

/** `[a, b]` or `a;b`. */
export function parseList(text: string): unknown[] {
  const yaml = asYaml(text);
  return Array.isArray(yaml) ? yaml : split(text, ';');
}

/** `{a: b}` or `a:b,c:d`. */
export function parseMap(given: unknown): Record<string, string> | undefined {
  const yaml = typeof given === 'string' && /^\s*\{|\n/.test(given) ? asYaml(given) : given;
  if (isPlainObject(yaml)) {
    return Object.values(yaml).every((each) => typeof each === 'string') ? (yaml as Record<string, string>) : undefined;
  }
  if (typeof yaml !== 'string') return undefined;
  const pairs = split(yaml, ',').map((pair) => split(pair, ':'));
  return pairs.every((pair) => pair.length === 2) ? Object.fromEntries(pairs) : undefined;
}
