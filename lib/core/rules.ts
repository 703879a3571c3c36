import { Rule } from './finding';

export const INVALID_PROP = Rule.error('invalid-prop', 'A prop is unknown, missing, or has a value of the wrong kind.');
export const INVALID_NAME = Rule.error('invalid-name', 'A name, label or annotation breaks the rules of Kubernetes.');
export const CONFLICTING_SETTINGS = Rule.error('conflicting-settings', 'Two settings give one thing different values.');
export const RENDER_FAILED = Rule.error('render-failed', 'A step, a check or a JSON patch threw an error.');
export const BAD_ACKNOWLEDGEMENT = Rule.error(
  'bad-acknowledgement',
  'An acknowledgement has no reason, or names a finding that does not exist or cannot be waived.',
);
export const FILES_TOO_LARGE = Rule.error('files-too-large', 'Carried files pass the size that Kubernetes stores.');
export const FILES_NEED_SERVER_SIDE_APPLY = Rule.warning(
  'files-need-server-side-apply',
  'Carried files pass the 256 KiB that a client-side `kubectl apply` can record.',
);
export const UNDEFINED_VARIABLE = Rule.warning(
  'undefined-variable',
  '`Value.expand` names a variable that the container does not define.',
);
export const SECRET_IN_CLEAR = Rule.waivableError(
  'secret-in-clear',
  'A credential would be written into a manifest or a command line.',
);
export const RERUN_AFTER_CLEANUP = Rule.warning(
  'rerun-after-cleanup',
  'A one-off Job is deleted when it finishes, so the next deploy runs it again.',
);
export const UNREADABLE_FILE = Rule.error(
  'unreadable-file',
  'A file that is read at synthesis is missing or malformed.',
);
