import { Rule } from '../../core/findings/finding';

export const KUEUE_REFUSES = Rule.error('kueue-refuses', "Kueue's API or webhook would refuse a flavor or a queue.");
export const KUEUE_DEFAULT_QUEUE = Rule.warning(
  'kueue-default-queue',
  'A LocalQueue named `default` takes in every workload of its namespace that names no queue.',
);
