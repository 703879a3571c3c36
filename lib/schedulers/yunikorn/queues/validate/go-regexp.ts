const MOST_REPEATS = 1000;
const ESCAPE = String.raw`\\(?:[pP](?:\{\^?\w+\}|[A-Z])|x\{[\da-fA-F]+\}|x[\da-fA-F]{2}|0[0-7]{0,2}|[1-7][0-7]{1,2}|[^]?)`;
const TOKEN = new RegExp(
  [
    String.raw`\\Q[^]*?(?:\\E|$)`,
    ESCAPE,
    String.raw`\[\^?\]?(?:\[:\^?[a-z]+:\]|\\[^]|[^\]\\])*\]?`,
    String.raw`\(\?(?:P?<\w+>|[imsU]*(?:-[imsU]+)?[:)])?`,
    String.raw`\{\d+(?:,\d*)?\}`,
    '[$^]',
  ].join('|'),
  'g',
);
/** JavaScript never compiles this, wherever it stands outside a class. */
const INVALID = '(?!*)';

/**
 * Whether Go would compile the expression. What only Go allows is respelt, what only JavaScript allows is spoilt,
 * and JavaScript then judges the rest. The names of Unicode and POSIX classes are taken on trust.
 */
export function compilesInGo(expression: string): boolean {
  try {
    new RegExp(expression.replace(TOKEN, respell));
    return true;
  } catch {
    return false;
  }
}

function respell(token: string): string {
  if (token.startsWith('\\')) return /^\\[QAbBz]/.test(token) || isKnownEscape(token) ? 'x' : INVALID;
  if (token.startsWith('[')) return respellClass(token);
  // Lookaround is left as a bare "(?" by the tokens above.
  if (token.startsWith('(')) return token === '(?' ? INVALID : token.endsWith(')') ? '' : '(';
  if (token.startsWith('{'))
    return token.match(/\d+/g)?.some((count) => Number(count) > MOST_REPEATS) ? INVALID : token;
  return 'x';
}

function isKnownEscape(escape: string): boolean {
  return escape.length > 2 || /^\\[0afnrtvdDsSwW\x20-/:-@[-`{-~]$/.test(escape);
}

function respellClass(token: string): string {
  // In Go, a "]" at the start is a member, and does not close the class.
  const members = /^\[\^?(?!\^?\]$)([^]+)\]$/.exec(token)?.[1];
  if (members === undefined) return INVALID;
  const escapes = new RegExp(ESCAPE, 'g');
  if (!(members.match(escapes) ?? []).every(isKnownEscape)) return INVALID;
  const respelt = members
    .replace(escapes, (escape) => (/^\\([pP]|x\{)/.test(escape) ? '\\w' : escape))
    .replace(/\[:\^?[a-z]+:\]/g, '\\w')
    .replace(/^\]/, '\\]');
  return `[${respelt}]`;
}
