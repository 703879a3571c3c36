import { Rule } from '../core/findings/finding';

export const OPEN_FILES_TOO_LOW = Rule.warning(
  'open-files-too-low',
  'The target for open files is below what the workload may hold open.',
);
export const ULIMIT_UNREACHABLE = Rule.waivableError(
  'ulimit-unreachable',
  "A ulimit target is above what the workload's RuntimeClass allows.",
);
