import { digest } from '../util/json';

/** It is part of what is hashed, so it must never change. */
const USUAL = '0run0hash0';

/** Stands for the run's hash until the objects that it is computed from are final. It has the same length. */
export let RUN_HASH = USUAL;

/** The annotation on the objects of a pinned run, with its run id. */
export const PINNED_TO = 'openflow/pinned-to';

/** Chooses one app's `RUN_HASH`: the usual one, unless the app's props hold that very text. */
export class RunHashPlaceholder {
  private text = USUAL;
  private readonly taken = new Set<string>();

  avoid(userText: string): void {
    if (!userText.includes('0run0')) return;
    this.taken.add(userText);
    const isTaken = (): boolean => [...this.taken].some((each) => each.includes(this.text));
    for (let count = 1; isTaken(); count++) this.text = `0run0h${count.toString().padStart(4, '0')}`;
  }

  during<T>(render: () => T): T {
    const outer = RUN_HASH;
    RUN_HASH = this.text;
    try {
      return render();
    } finally {
      RUN_HASH = outer;
    }
  }
}

/** The hash of whatever a run sees. Changing what goes in here reruns every user's jobs. */
export function runHash(seen: unknown): string {
  const text = JSON.stringify(seen);
  return digest(text.includes(USUAL) ? text : text.replaceAll(RUN_HASH, USUAL), USUAL.length);
}

/** Replaces the placeholder in place. */
export function fillInRunHash(document: object, hash: string): void {
  const fields = document as Record<string, unknown>;
  for (const key of Object.keys(fields)) {
    const field = fields[key];
    if (typeof field === 'object' && field !== null) fillInRunHash(field, hash);
    else if (typeof field === 'string' && field.includes(RUN_HASH)) fields[key] = field.replaceAll(RUN_HASH, hash);
    if (!key.includes(RUN_HASH)) continue;
    fields[key.replaceAll(RUN_HASH, hash)] = fields[key];
    delete fields[key];
  }
}
