// The part of Jinja that Airflow's users write in a SparkApplication. Nothing is evaluated.

/** What an expression starts with if it is Airflow's, and not Helm's, Vault's or Spark's own. */
const ROOTS =
  /(?:\w{1,20}_)?(?:ds|ts)(?:_\w{1,20})?|params|dag_run|macros|var|conn|task|ti|task_instance\w{0,8}|dag|run_id|\w{0,12}(?:logical|execution)_date|\w{0,5}data_interval_\w{1,14}/;
const EXPRESSION = new RegExp(String.raw`\{\{(-?[ \t(]{0,20}(?:${ROOTS.source})\b[^{}\n]{0,300})\}\}`, 'g');
const HIDDEN = /\ue002([0-9a-f]+)\ue003/;

/** Airflow renders a file before it parses it, so an expression may be unquoted, or hold the quotes that surround it. */
export function hideExpressions(text: string): string {
  return text.replace(EXPRESSION, (_, inner: string) => `\ue002${Buffer.from(inner).toString('hex')}\ue003`);
}

/** Replaces each hidden expression of a parsed text, and leaves as it was written any that `replace` passes over. */
export function replaceExpressions(text: string, replace: (expression: string) => string | undefined): string {
  const parts = text.split(HIDDEN);
  for (let index = 1; index < parts.length; index += 2) {
    const inner = Buffer.from(parts[index] ?? '', 'hex').toString();
    const value = replace(inner.replace(/^-|-$/g, '').trim());
    parts[index] = value ?? `{{${inner}}}`;
    // A minus sign removes the blanks on its side.
    if (value !== undefined && inner.startsWith('-')) parts[index - 1] = parts[index - 1]?.trimEnd() ?? '';
    if (value !== undefined && inner.endsWith('-')) parts[index + 1] = parts[index + 1]?.trimStart() ?? '';
  }
  return parts.join('');
}

/** A value that Airflow looks up, and that a launch can therefore pass as it is. */
export interface Lookup {
  readonly name: string;
  readonly type: 'date' | 'text';
  readonly default?: string;
  /** The expression with which a DAG passes it. It is for messages, so it leaves out a default. */
  readonly source: string;
}

/** A pattern in which each space stands for any blanks. */
const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern.replaceAll(' ', '\\s*')})$`);
const LITERAL = String.raw`'[^'\\]*'|"[^"\\]*"|0|-?[1-9]\d*`;
const KEY = String.raw`\.\w+|\[ (?:${LITERAL}) \]|\.get\( (?:${LITERAL}) (?:, (${LITERAL}) )?\)`;
const GIVEN = whole(String.raw`(params|dag_run\.conf)(${KEY})(?: \| (?:default|d)\( (${LITERAL}) \))?`);
const TIME = 'logical_date|execution_date|data_interval_start|data_interval_end';
const AS_DATE = whole(String.raw`ds|(${TIME})(?: \| ds|\.strftime\( (?:'%Y-%m-%d'|"%Y-%m-%d") \))`);
const AS_TEXT = whole(`ds_nodash|ts|ts_nodash|ts_nodash_with_tz|run_id|${TIME}`);

const unquoted = (literal: string): string => literal.replace(/^(['"])(.*)\1$/s, '$2');

/** Nothing for an expression that computes, since a parameter is used exactly as it is given. */
export function lookupOf(written: string): Lookup | undefined {
  // JSON and YAML escape the quotes of a key, where Airflow is given the parsed object.
  const expression = written.replaceAll('\\"', '"').replace(/''(\w+)''/g, "'$1'");
  if (AS_TEXT.test(expression)) return { name: expression, type: 'text', source: expression };
  const [date, time = ''] = AS_DATE.exec(expression) ?? [];
  if (date && time.startsWith('data_interval')) return { name: `${time}_ds`, type: 'date', source: `${time} | ds` };
  if (date) return { name: 'ds', type: 'date', source: 'ds' };

  const [, map, key = '', ofGet, ofFilter] = GIVEN.exec(expression) ?? [];
  // The filter replaces only what is undefined, and get() returns None.
  if (!map || (key.startsWith('.get(') && ofFilter)) return undefined;
  const name = unquoted(/'[^']*'|"[^"]*"|\w+$/.exec(key)?.[0] ?? '');
  const fallback = ofGet ?? ofFilter;
  if (fallback === undefined) return { name, type: 'text', source: `${map}['${name}']` };
  return { name, type: 'text', default: unquoted(fallback), source: `${map}.get('${name}', …)` };
}
