import { isCredential } from '../../core/findings/credentials';
import { Use, type Expression } from '../expression';
import { UNFILLED_PLACEHOLDER } from '../rules';
import type { Written } from '../submission';
import type { Draft } from './draft';

/** A word or a few in angle brackets, and not a tag, a type's parameter or a named group. */
const PLACEHOLDER = /(?<![\w?])<[A-Za-z][-\w ./]{0,60}>/;

/** Reports the samples' `<fill me in>` among what is carried over. */
export function reportPlaceholders(draft: Draft): void {
  const { main, className, args } = draft.submission;
  const overridden = draft.options.main !== undefined;
  const all: (Written | undefined)[] = [...draft.origins.values(), ...(overridden ? [] : [main, className]), ...args];
  const known = all.filter((each) => each !== undefined);
  const seen = new Set(known.map(({ value }) => value));
  // The other props have no lines of their own.
  const others = [...textsIn(draft.submission.props)].filter((value) => !seen.has(value));
  const reported = new Set<string>();
  for (const { value, at, name } of [
    ...known,
    ...others.map((value): Written => ({ value, at: draft.submission.at })),
  ]) {
    const found = /<\/|\/>/.test(value) ? undefined : PLACEHOLDER.exec(value)?.[0];
    if (!found || isCredential(name ?? '', value) || (reported.has(found) && !seen.has(value))) continue;
    reported.add(found);
    draft.report(UNFILLED_PLACEHOLDER, at, `${found} is a placeholder.`, 'Write the real value in its place.');
  }
}

/** Shell code is left out, where angle brackets redirect. */
function* textsIn(expression: Expression): Generator<string> {
  if (typeof expression === 'string') yield expression;
  if (typeof expression !== 'object' || expression === null) return;
  for (const [name, field] of Object.entries(expression instanceof Use ? expression.args : expression)) {
    if (name !== 'command' && name !== 'args') yield* textsIn(field);
  }
}
