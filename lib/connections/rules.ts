import { Rule } from '../core/findings/finding';

export const UNKNOWN_VERSION = Rule.error(
  'unknown-version',
  "A connection cannot choose its jars or classes, since the image's version or the matching release is not known.",
);
