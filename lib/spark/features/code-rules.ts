import { Rule } from '../../core/findings/finding';

export const FLATTENED_PACKAGE = Rule.warning(
  'flattened-package',
  '`pyFiles` has the files of a Python package, and loses its directories.',
);
export const UNUSABLE_REQUIREMENT = Rule.waivableError(
  'unusable-requirement',
  'A line of a requirements file needs a file that the pods do not have.',
);
export const SQL_PARAMETER_MISSING = Rule.waivableError(
  'sql-parameter-missing',
  'A SQL file has a marker, such as `:day`, for which `Main.sql` has no value.',
);
export const SQL_SUBSTITUTION = Rule.warning(
  'sql-substitution',
  'A SQL file has `${name}`, which `Main.sql` does not replace.',
);
