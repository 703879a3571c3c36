/** What a command may use of its process. */
export interface Terminal {
  out(text: string): void;
  err(text: string): void;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Whether stdout and stderr may have colour. Neither may unless it is a terminal. */
  readonly colour?: { readonly out: boolean; readonly err: boolean };
  /** Asks the user, and gives the answer. Absent where nobody is at a terminal. */
  readonly ask?: (question: string) => Promise<string>;
  /** Aborted when the user interrupts. */
  readonly signal: AbortSignal;
}

/** What a wait needs of it. */
export type Progress = Pick<Terminal, 'err' | 'colour' | 'signal'>;

/** Text from a server may hold escape sequences, which a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

const STYLES = { red: 31, green: 32, yellow: 33, bold: 1, dim: 2 } as const;

export function painted(text: string, style: keyof typeof STYLES, colour: boolean | undefined): string {
  return colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

export function columns(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  rows.forEach((row) => row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, cell.length))));
  const line = (row: readonly string[]): string => row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join('  ');
  return rows.map((row) => printable(line(row)).trimEnd()).join('\n');
}
