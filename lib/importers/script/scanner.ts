import { UNREADABLE_INPUT } from '../rules';
import type { SourceLine } from '../submission';
import { FatalFinding, type Limits } from './limits';

/** A place in a script's text. Its patterns are sticky. */
export class Scanner {
  offset = 0;
  private place: SourceLine;
  private nextLineEnd: number;

  constructor(
    readonly text: string,
    start: SourceLine,
    readonly limits: Limits,
  ) {
    this.place = start;
    this.nextLineEnd = text.indexOf('\n');
  }

  get at(): SourceLine {
    let { line } = this.place;
    for (; this.nextLineEnd >= 0 && this.nextLineEnd < this.offset; line++)
      this.nextLineEnd = this.text.indexOf('\n', this.nextLineEnd + 1);
    return line === this.place.line ? this.place : (this.place = { file: this.place.file, line });
  }

  get atEnd(): boolean {
    return this.offset >= this.text.length;
  }

  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    return pattern.exec(this.text)?.[0];
  }

  take(pattern: RegExp): string | undefined {
    const found = this.peek(pattern);
    this.offset += found?.length ?? 0;
    return found;
  }

  /** Takes what closes a thing that was opened at `opened`. */
  close(pattern: RegExp, what: string, closer: string, opened: SourceLine): void {
    if (this.take(pattern) !== undefined) return;
    throw new FatalFinding(UNREADABLE_INPUT, opened, `${what} is not closed.`, `Add its ${closer}.`);
  }

  /** Takes the text up to the bracket that closes `depth` open ones. */
  takeBalanced(open: string, close: string, depth: number): string {
    const [start, opened] = [this.offset, this.at];
    for (; depth > 0; this.offset++) {
      if (this.atEnd) throw new FatalFinding(UNREADABLE_INPUT, opened, `A ${open} is not closed.`, `Add its ${close}.`);
      const char = this.text[this.offset];
      depth += char === open ? 1 : char === close ? -1 : 0;
    }
    return this.text.slice(start, this.offset);
  }
}
