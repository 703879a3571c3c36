import type { Report } from '../findings/finding';
import { UNREADABLE_FILE } from '../findings/rules';

export interface SqlStatement {
  readonly file: string;
  /** The line of its first word. */
  readonly line: number;
  readonly text: string;
  /** The names of its markers, such as `day` for `:day`. */
  readonly markers: readonly string[];
}

/** The tokens of Spark's lexer that decide where a statement ends. A quote that is never closed is a token alone. */
const TOKEN = new RegExp(
  [
    /--(?:\\\n|[^\n])*/,
    /\/\*/,
    /[rR](?:'[^']*'|"[^"]*")/,
    /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|`[^`]*`/,
    // After a name or a bracket, a colon is part of a type or a path: STRUCT<a:INT>, payload:user, x::INT.
    /(?<![\w:`)\]]):[A-Za-z_]\w*/,
    /\w+|\S/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gs',
);

/** The index after a bracketed comment, which may hold others. */
function commentEnd(text: string, start: number): number | undefined {
  const bracket = /\/\*(?!\+)|\*\//g;
  bracket.lastIndex = start + 2;
  for (let depth = 1, found; (found = bracket.exec(text));) {
    depth += found[0] === '*/' ? -1 : 1;
    if (depth === 0) return bracket.lastIndex;
  }
  return undefined;
}

/** Splits Spark SQL at its semicolons. A `BEGIN` block has semicolons of its own, and takes the rest of the file. */
export function splitSql(file: string, text: string, report: Report): SqlStatement[] {
  const statements: SqlStatement[] = [];
  let [line, counted] = [1, 0];
  const lineAt = (index: number): number => {
    for (; counted < index; counted++) if (text[counted] === '\n') line++;
    return line;
  };
  let open: { start: number; end: number; isBlock: boolean; markers: Set<string> } | undefined;
  const close = (): void => {
    if (!open) return;
    const { start, end, markers } = open;
    statements.push({ file, line: lineAt(start), text: text.slice(start, end), markers: [...markers] });
    open = undefined;
  };

  const tokens = new RegExp(TOKEN);
  for (let found; (found = tokens.exec(text));) {
    const [token] = found;
    const end = token === '/*' ? commentEnd(text, found.index) : tokens.lastIndex;
    if (end === undefined || /^['"`]$/.test(token)) {
      const cause = `line ${lineAt(found.index)} of ${file} has a ${token} that is never closed.`;
      report(UNREADABLE_FILE, cause, 'Close it. Inside a string, a backslash escapes the next character.');
      return [];
    }
    tokens.lastIndex = end;
    if (token === '/*' || token.startsWith('--')) continue;
    if (token === ';' && !open?.isBlock) {
      close();
      continue;
    }
    open ??= { start: found.index, end, isBlock: /^begin$/i.test(token), markers: new Set() };
    open.end = end;
    if (/^:\w/.test(token)) open.markers.add(token.slice(1));
  }
  close();
  return statements;
}
