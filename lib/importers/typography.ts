import type { YamlNode } from '../core/files/safe-yaml';
import { TYPOGRAPHIC_CHARACTER } from './rules';
import type { ReportAt, SourceLine } from './submission';

const DASH = '[\\u2010-\\u2015\\u2212]';
const QUOTE = '[\\u2018-\\u201f]';
const BLANK = '[\\u00a0\\u2000-\\u200b\\u202f\\u3000]';
const ANY = new RegExp(`${DASH}|${QUOTE}|${BLANK}`);
const IN_LINE = new RegExp(`^[ \\t]*(${DASH}|${QUOTE}|${BLANK})|[-:,[] ?(${QUOTE}|${BLANK})|(${QUOTE}) ?$`);
const IN_PLAIN = new RegExp(`^(${DASH}|${QUOTE}|${BLANK})|:(${BLANK})|^-(${BLANK})`);
const IN_QUOTED = new RegExp(`^-?(${DASH})(?=[-A-Za-z])`);
const IN_SHELL = new RegExp(`(?:^|=)(${QUOTE})|(${QUOTE})$|(${BLANK})`);
const IN_PROPERTY = new RegExp(`^(${QUOTE})|(?:^|\\s)-?(${DASH})(?=-|D\\w|X[Xms])`);

const found = (pattern: RegExp, text: string): string | undefined => pattern.exec(text)?.slice(1).find(Boolean);

/** Prose may have these characters, so they count only where the syntax or an option needs the plain one. */
export const typographicInLine = (line: string): string | undefined => found(IN_LINE, line);
export const typographicInKey = (key: string): string | undefined => ANY.exec(key)?.[0];
export const typographicInShell = (unquoted: string): string | undefined => found(IN_SHELL, unquoted);
export const typographicInOption = (word: string): string | undefined => found(IN_QUOTED, word);
export const typographicInProperty = (value: string): string | undefined => found(IN_PROPERTY, value);
export const typographicInValue = ({ text, plain }: YamlNode & { kind: 'scalar' }): string | undefined =>
  found(plain ? IN_PLAIN : IN_QUOTED, text);

export function reportTypographic(char: string, at: SourceLine, report: ReportAt): void {
  const isOf = (set: string): boolean => new RegExp(set).test(char);
  const [name, plain] = isOf(DASH) ? ['dash', '-'] : isOf(QUOTE) ? ['quote', `" or '`] : ['blank', 'space'];
  const code = `U+${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
  const cause = `It has the typographic ${name} ${char} (${code}).`;
  report(TYPOGRAPHIC_CHARACTER, at, cause, `Type a plain ${plain} there.`);
}
