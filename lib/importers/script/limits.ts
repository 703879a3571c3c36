import type { Rule } from '../../core/findings/finding';
import { INPUT_TOO_LARGE } from '../rules';
import type { SourceLine } from '../submission';

/** Ends the reading of a script. */
export class FatalFinding extends Error {
  constructor(
    readonly rule: Rule,
    readonly at: SourceLine,
    cause: string,
    readonly fix: string,
  ) {
    super(cause);
  }
}

const MAX_NESTING = 64;
const LIMITS = {
  'words and quotes': 100_000,
  'steps, counting each round of a loop': 300_000,
  'characters once its variables are filled in': 4_000_000,
  jobs: 500,
};

/** What one script may cost, with the files that it sources. */
export class Limits {
  private readonly left = { ...LIMITS };
  private depth = 0;

  spend(what: keyof typeof LIMITS, amount: number, at: SourceLine): void {
    if ((this.left[what] -= amount) >= 0) return;
    const cause = `It has more than ${LIMITS[what].toLocaleString('en-US')} ${what}.`;
    throw new FatalFinding(INPUT_TOO_LARGE, at, cause, 'Split it, or simplify it.');
  }

  step(at: SourceLine, count = 1): void {
    this.spend('steps, counting each round of a loop', count, at);
  }

  nested<T>(at: SourceLine, action: () => T): T {
    if (++this.depth > MAX_NESTING)
      throw new FatalFinding(INPUT_TOO_LARGE, at, `Its nesting is deeper than ${MAX_NESTING} levels.`, 'Simplify it.');
    const result = action();
    this.depth--;
    return result;
  }
}
