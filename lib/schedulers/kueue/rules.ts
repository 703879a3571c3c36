import { Rule } from '../../core/findings/finding';

export const KUEUE_REFUSES = Rule.error('kueue-refuses', "Kueue's API or webhook would refuse a flavor or a queue.");
export const KUEUE_DEFAULT_QUEUE = Rule.warning(
  'kueue-default-queue',
  'A LocalQueue named `default` takes in every workload of its namespace that names no queue.',
);
export const KUEUE_LOCKS_LEADER = Rule.warning(
  'kueue-locks-leader',
  "Kueue manages a stream's or a server's StatefulSet or Deployment, and will refuse changes to it.",
);
export const KUEUE_NAME_TOO_LONG = Rule.warning(
  'kueue-name-too-long',
  "A StatefulSet's name is too long for Kueue 0.17 and earlier.",
);
