export { YuniKornAcl, type YuniKornPrincipals } from './acl';
export { useYuniKornChecks } from './check';
export { YuniKornConfig, YuniKornNodeSort, type YuniKornConfigProps } from './config';
export { queueFacts, type QueueFacts } from './facts';
export { YuniKornPlacement, type YuniKornPlacementOptions } from './placement';
export {
  YuniKornPreemptionPolicy,
  YuniKornPriorityPolicy,
  YuniKornSortPolicy,
  type YuniKornQueueProperties,
} from './properties';
export { YuniKornQueue, type YuniKornQueueProps } from './queue';
export type { YuniKornChildTemplate, YuniKornLimit, YuniKornQueueOptions } from './queue-options';
