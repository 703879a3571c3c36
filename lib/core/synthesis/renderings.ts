import type { IConstruct } from 'constructs';
import type { Rendering } from './rendering';

interface Attempt {
  readonly construct: IConstruct;
  /** What a step or a Lazy gets that reads the construct while it is being rendered. */
  answer: Rendering;
  readItself: boolean;
  /** The depth of the outermost unfinished rendering whose answer it rests on. */
  restsOn: number;
}

const NOTHING: Rendering = { objects: new Map(), findings: [] };

/** The renderings of one read or one synthesis, so that each construct is rendered once for it. */
export class Renderings {
  private readonly finished = new Map<IConstruct, Rendering>();
  /** Good until the rendering that they rest on ends a round. */
  private readonly provisional = new Map<IConstruct, Attempt>();
  private readonly attempts: Attempt[] = [];

  get inProgress(): boolean {
    return this.attempts.length > 0;
  }

  isRendering(construct: IConstruct): boolean {
    return this.attempts.some((attempt) => attempt.construct === construct);
  }

  ifFinished(construct: IConstruct): Rendering | undefined {
    return this.finished.get(construct);
  }

  clear(): void {
    this.finished.clear();
  }

  of(construct: IConstruct, render: () => Rendering): Rendering {
    const at = this.attempts.findIndex((attempt) => attempt.construct === construct);
    const earlier = this.attempts[at] ?? this.provisional.get(construct);
    if (earlier) {
      const depth = at < 0 ? earlier.restsOn : at;
      (this.attempts[depth] as Attempt).readItself = true;
      for (const dependent of this.attempts.slice(depth + 1)) dependent.restsOn = Math.min(dependent.restsOn, depth);
      return earlier.answer;
    }

    const depth = this.attempts.length;
    const attempt: Attempt = { construct, answer: NOTHING, readItself: false, restsOn: Infinity };
    this.attempts.push(attempt);
    try {
      attempt.answer = this.round(depth, render);
      // A second round settles a stable name or a port. A hashed name never settles, and is reported as stale.
      if (attempt.readItself && attempt.restsOn === Infinity) attempt.answer = this.round(depth, render);
      if (attempt.restsOn === Infinity) this.finished.set(construct, attempt.answer);
      else this.provisional.set(construct, attempt);
      return attempt.answer;
    } finally {
      this.attempts.pop();
    }
  }

  private round(depth: number, render: () => Rendering): Rendering {
    const rendering = render();
    const outer = (this.attempts[depth] as Attempt).restsOn;
    for (const [construct, attempt] of this.provisional) {
      if (attempt.restsOn !== depth) continue;
      if (outer === Infinity) this.provisional.delete(construct);
      else attempt.restsOn = outer;
    }
    return rendering;
  }
}
