import { splitSql, type SqlStatement } from '../files/split-sql';
import type { Report } from '../findings/finding';
import { INVALID_PROP } from '../findings/rules';
import { isInstance } from '../util/instances';
import { TextFile } from './text-file';
import * as is from './validators';
import { confValue, type ConfValue, type IValue } from './value';

/** How `Main.sql` runs its files. */
export interface SqlOptions {
  /**
   * The value of each marker, such as `day` for `:day`. Spark binds it, so it never becomes part of the SQL.
   * A date parameter or `ScheduledTime.date()` is a DATE, and an integer parameter is a number. It is not for secrets.
   * @default - none
   */
  readonly parameters?: Readonly<Record<string, ConfValue>>;
}

/** The file in which the statements travel. */
export const STATEMENTS_FILE = 'openflow_sql.json';

export interface SqlProgram {
  readonly statements: readonly SqlStatement[];
  readonly parameters: Readonly<Record<string, ConfValue>>;
}

const parameter: is.Validator = (value, place, report) => {
  if (!(value as IValue | null)?.valueFrom?.secretKeyRef) return confValue(value, place, report);
  const cause = `${place} is from a Secret, and Spark shows a statement's values in its plans and its event log.`;
  return void report(
    INVALID_PROP,
    cause,
    'Give the credential in conf, to the catalog or the file system that needs it.',
  );
};
const OPTIONS = is.struct<SqlOptions>({ parameters: is.mapOf(parameter) });
const markerName = is.pattern('letters, digits and "_", without the colon', /^[A-Za-z_]\w*$/);

export function readSql(files: readonly (string | TextFile)[], options: SqlOptions, report: Report): SqlProgram {
  const { parameters = {} } = is.checked(options, OPTIONS, report, 'options');
  for (const name of Object.keys(parameters)) markerName(name, 'the name of a parameter', report);
  if (files.length === 0) report(INVALID_PROP, 'the list of SQL files is empty.', 'Give at least one.');
  return { parameters, statements: files.flatMap((file) => statementsOf(file, report)) };
}

function statementsOf(given: string | TextFile, report: Report): SqlStatement[] {
  const { name, content, _findings } = isInstance(given, TextFile) ? given : TextFile.fromPath(given);
  for (const { rule, cause, fix } of _findings) report(rule, cause, fix);
  if (_findings.length > 0) return [];
  let isFlawed = false;
  const statements = splitSql(name, content, (...finding) => ((isFlawed = true), report(...finding)));
  if (statements.length === 0 && !isFlawed)
    report(INVALID_PROP, `${name} has no statement.`, 'Add one, or leave the file out.');
  return statements;
}
