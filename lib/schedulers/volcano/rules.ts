import { Rule } from '../../core/findings/finding';

export const VOLCANO_REFUSES = Rule.error(
  'volcano-refuses',
  "Volcano's API or webhook would refuse a Queue or a PodGroup.",
);
export const VOLCANO_PLUGIN = Rule.warning(
  'volcano-needs-capacity-plugin',
  "A queue has a parent or a deserved amount, which Volcano's default plugins ignore.",
);
export const VOLCANO_BUILT_IN_QUEUE = Rule.warning(
  'volcano-built-in-queue',
  'A chart declares a queue that Volcano creates itself and never deletes.',
);
export const VOLCANO_MIN_MEMBER = Rule.waivableError(
  'volcano-min-member',
  "A PodGroup's minMember would deadlock its workload, or let it bypass admission.",
);
export const VOLCANO_IDLE_RESERVATION = Rule.warning(
  'volcano-idle-reservation',
  'A PodGroup can be left without pods, and then holds its reservation for ever.',
);
export const VOLCANO_NO_RESERVATION = Rule.warning(
  'volcano-no-reservation',
  'Volcano cannot reserve room for each run of this workload, so its pods are admitted one by one.',
);
