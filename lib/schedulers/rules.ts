import { Rule } from '../core/finding';

export const GANG_NEVER_FITS = Rule.waivableError(
  'gang-never-fits',
  "A workload's leader and initial workers need more than its queue can ever give.",
);
export const UNUSABLE_QUEUE = Rule.waivableError(
  'unusable-queue',
  "A workload's queue would refuse it, or leave it waiting for ever.",
);
export const RESERVATION_MISMATCH = Rule.waivableError(
  'reservation-mismatch',
  "A scheduler's reservation differs from what the pods will really request.",
);
export const LEADERS_STARVE_WORKERS = Rule.warning(
  'leaders-starve-workers',
  'Leaders that start together can fill a queue, and then wait for ever for their workers.',
);
