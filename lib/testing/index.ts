export { findingsOf, type FindingsOptions } from './findings';
export { snapshotOf } from './snapshot';
export { driverPodOf, executorPodOf, executorTemplateOf, propertiesOf } from './workload-parts';
