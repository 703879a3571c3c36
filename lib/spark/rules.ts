import { Rule } from '../core/finding';

export const UNKNOWN_PROPERTY = Rule.waivableError(
  'unknown-property',
  'Spark would ignore a property: it is misspelt, or not a Kubernetes property of any known release.',
);
export const INVALID_PROPERTY = Rule.error('invalid-property', 'A property has a value that Spark would refuse.');
export const REFUSED_PROPERTY = Rule.error(
  'refused-property',
  'A property is set by the library, or means nothing for this way of running.',
);
export const PROPERTY_VERSION = Rule.waivableError(
  'property-version',
  "The image's Spark is too old or too new to read a property.",
);
export const IGNORED_SETTING = Rule.warning(
  'ignored-setting',
  'Another setting, or the lack of one, leaves a setting without effect.',
);
export const SPARK_TOO_OLD = Rule.waivableError('spark-too-old', 'The image holds a Spark older than 3.4.');
export const HEAP_TOO_SMALL = Rule.error('heap-too-small', 'A heap is under the 450 MiB that Spark insists on.');
export const POD_SMALLER_THAN_HEAP = Rule.error(
  'pod-smaller-than-heap',
  "The driver's memory limit leaves no room for its heap.",
);
export const OVERHEAD_TOO_SMALL = Rule.warning(
  'overhead-too-small',
  "A memory overhead is below Spark's default, which risks an out-of-memory kill.",
);
export const OVERWRITTEN_BY_SPARK = Rule.error(
  'overwritten-by-spark',
  'An overlay or a patch sets a field of the executor that Spark replaces.',
);
export const SUBMITTER_FILE = Rule.waivableError(
  'submitter-file',
  'A path names a file on the submitting machine, and nothing uploads it.',
);
export const ALTERED_TEXT = Rule.waivableError(
  'altered-text',
  "Spark's start scripts would change a value on its way.",
);
export const SHARED_RUN_IDENTITY = Rule.warning(
  'shared-run-identity',
  'A name or an id that should differ for each attempt is the same for all of them.',
);
export const GENERATED_RPC_SECRET = Rule.warning(
  'generated-rpc-secret',
  "Spark's generated RPC secret stands in clear in every executor's spec.",
);
export const NO_SHUFFLE_SERVICE = Rule.waivableError(
  'no-shuffle-service',
  'A setting needs an external shuffle service, which Kubernetes does not have.',
);
export const STALE_NAME = Rule.error('stale-name', 'A hashed name was read, and a later change then altered it.');
export const POD_LOCAL_DIRECTORY = Rule.warning(
  'pod-local-directory',
  'Checkpoints or event logs go to a directory that is lost with the pod.',
);
