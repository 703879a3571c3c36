import { parseLines } from 'dot-properties';
import { sortedEntries } from '../../core/util/json';

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\f': '\\f' };

function escape(text: string, special: RegExp): string {
  if (/^[-\w./]*$/.test(text)) return text;
  return text
    .replace(special, '\\$&')
    .replace(
      /[\p{Cc}\p{Zl}\p{Zp}\p{Cs}]/gu,
      (char) => ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
}

export function escapeKey(key: string): string {
  return escape(key, /[\\ =:#!]/g);
}

/** Written here, not by a library, because every byte is in the run's hash and must never change. */
export function toPropertiesFile(properties: Iterable<readonly [string, string]>): string {
  return sortedEntries(properties)
    .map(([key, value]) => `${escapeKey(key)}=${escape(value, /\\|^ /g)}\n`)
    .join('');
}

export function fromPropertiesFile(text: string): Map<string, string> {
  return new Map(parseLines(text).filter((line): line is [string, string] => Array.isArray(line)));
}
