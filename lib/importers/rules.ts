import { Rule } from '../core/findings/finding';

export const UNREADABLE_INPUT = Rule.error('unreadable-input', 'An imported file is malformed, or holds no job.');
export const INPUT_TOO_LARGE = Rule.error(
  'input-too-large',
  'An imported file passes a limit on size, nesting or aliases.',
);
export const UNFILLED_PLACEHOLDER = Rule.error(
  'unfilled-placeholder',
  'An imported value is a placeholder, or needs a variable or a command whose value is not known.',
);
export const TYPOGRAPHIC_CHARACTER = Rule.error(
  'typographic-character',
  'A dash, a quote or a blank is the typographic kind, as pasted from a document.',
);
export const INVALID_SETTING = Rule.error(
  'invalid-setting',
  'An imported option or field is unknown, or has a value that its own tool refuses.',
);
export const MISSING_SETTING = Rule.error(
  'missing-setting',
  'An import lacks something that has no default, such as the image.',
);
export const NOT_CARRIED_OVER = Rule.warning(
  'not-carried-over',
  'An imported setting is left out, or works otherwise here.',
);
export const OPTION_AFTER_MAIN = Rule.warning(
  'option-after-main',
  "An option of spark-submit comes after the main file, where it is one of the job's own arguments.",
);
export const KEPT_AS_TEXT = Rule.warning(
  'kept-as-text',
  'A value in a properties file has quotes or a comment, which Spark takes for part of it.',
);
export const GUESSED_ENCODING = Rule.warning(
  'guessed-encoding',
  'An imported file is not Unicode, and is read as Windows-1252.',
);
