import { INPUT_TOO_LARGE, UNFILLED_PLACEHOLDER } from './rules';
import type { ReportAt, ReadContext, SourceLine } from './submission';

const BRACED = /\$\{([A-Za-z_]\w{0,99})(?::?-([^{}\n]{0,200}))?\}/g;
/** Without braces, only capitals that start a word: a class name or a pattern may have a `$` too. */
const VARIABLE = new RegExp(`${BRACED.source}|(?<![\\w$\\\\])\\$([A-Z][A-Z0-9_]{1,99})(?!\\w)`, 'g');
/** Those of the pod, which a start script expands. */
const OF_THE_POD = /^(PATH|HOME|PWD|\w*CLASSPATH|PYTHONPATH|LD_LIBRARY_PATH|(JAVA|SPARK|HADOOP)_(HOME|CONF_DIR))$/;
const BRACES = /\{\{(?!(?:APP_ID|EXECUTOR_ID|SPARK_VERSION)\}\})[-\s]{0,9}([$.\w]{0,80})|\{%[-\s]{1,9}(\w{1,20})/;

/** Reports the first template expression by its first word alone, since the rest may hold a default password. */
export function reportBraces(text: string, at: SourceLine, report: ReportAt): boolean {
  const [match, word, statement] = BRACES.exec(text) ?? [];
  if (match === undefined) return false;
  const name = statement ? `{% ${statement} %}` : `{{ ${word || '…'} }}`;
  const fix = 'Render the file first, as with helm template, or write the value in its place.';
  report(UNFILLED_PLACEHOLDER, at, `${name} belongs to a template that has not been rendered.`, fix);
  return true;
}

interface Filling extends Pick<ReadContext, 'report' | 'variables'> {
  readonly at: SourceLine;
  readonly mayBeSecret: boolean;
  /** Whether the file has room for so many more characters. */
  readonly fits: (length: number) => boolean;
}

/** Fills in the variables that a tool such as envsubst would, and reports what is left of a template. */
export function fillVariables(text: string, { report, variables, at, mayBeSecret, fits }: Filling): string {
  // Braces or a dollar in the midst of a password are more likely a part of it.
  if (!mayBeSecret || /^\{\{.*\}\}$/.test(text)) reportBraces(text, at, report);
  return text.replace(VARIABLE, (whole, braced?: string, fallback?: string, bare?: string) => {
    const name = braced ?? bare ?? '';
    const value = Object.hasOwn(variables, name) ? variables[name] : fallback;
    if (value !== undefined) return fits(value.length) ? value : '';
    if (OF_THE_POD.test(name) || (mayBeSecret && bare && whole !== text)) return whole;
    const fix = `Pass --set ${name}=VALUE, or write the value in its place.`;
    report(UNFILLED_PLACEHOLDER, at, `The variable ${name} is not set.`, fix);
    return whole;
  });
}

export function reportOverfilled(at: SourceLine, report: ReportAt): void {
  report(INPUT_TOO_LARGE, at, 'Its variables add more than 1 MiB.', 'Shorten their values.');
}
