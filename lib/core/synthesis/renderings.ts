import type { IConstruct } from 'constructs';
import type { Rendering } from './rendering';

interface Attempt {
  readonly construct: IConstruct;
  /** What a step or a Lazy gets that reads the construct while it is being rendered. */
  answer: Rendering;
  readItself: boolean;
  /** Whether it rests on an answer that an unfinished rendering gave. */
  provisional: boolean;
}

const NOTHING: Rendering = { objects: new Map(), findings: [] };

/** The renderings of one read or one synthesis, so that each construct is rendered once for it. */
export class Renderings {
  private readonly finished = new Map<IConstruct, Rendering>();
  private readonly attempts: Attempt[] = [];

  get inProgress(): boolean {
    return this.attempts.length > 0;
  }

  isRendering(construct: IConstruct): boolean {
    return this.attempts.some((attempt) => attempt.construct === construct);
  }

  clear(): void {
    this.finished.clear();
  }

  of(construct: IConstruct, render: () => Rendering): Rendering {
    const finished = this.finished.get(construct);
    if (finished) return finished;
    const at = this.attempts.findIndex((attempt) => attempt.construct === construct);
    const earlier = this.attempts[at];
    if (earlier) {
      earlier.readItself = true;
      for (const dependent of this.attempts.slice(at + 1)) dependent.provisional = true;
      return earlier.answer;
    }

    const attempt: Attempt = { construct, answer: NOTHING, readItself: false, provisional: false };
    this.attempts.push(attempt);
    try {
      attempt.answer = render();
      // A second round settles a stable name or a port. A hashed name never settles, and is reported as stale.
      const rendering = attempt.readItself ? render() : attempt.answer;
      if (!attempt.provisional) this.finished.set(construct, rendering);
      return rendering;
    } finally {
      this.attempts.pop();
    }
  }
}
