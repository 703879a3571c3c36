export { OpenflowCluster } from './cluster/openflow-cluster';
export type { OpenflowClusterProps } from './cluster/cluster-props';
export { ClusterWorkload, type WorkloadProps } from './cluster/cluster-workload';
export type { DisruptionBudgetOptions } from './cluster/disruption-budget';
export type { ExposeOptions, IngressOptions, RouteOptions } from './cluster/exposure';
export type { ContainerSize, LimitRangeOptions } from './cluster/limit-range';
export type { NetworkPolicyOptions, NetworkRules } from './cluster/network-policy';
export type { NodePool } from './cluster/nodes';
export type { ImageOptions } from './cluster/image-options';
export type {
  IPlusPodSelector,
  PlusNamespaces,
  PlusPeerConfig,
  PlusPodSelectorConfig,
  PlusSubject,
} from './cluster/plus';
export type { QuotaOptions } from './cluster/quota';
export { JobLauncher, type JobLauncherProps } from './cluster/job-launcher';
export { RbacBundle, type RbacBundleProps, type RbacOptions } from './cluster/rbac-bundle';

export { Checks } from './core/synthesis/checks';
export type { Acknowledgement } from './core/synthesis/finding-log';
export type { CheckedObject, CheckedWorkload, ICheck, IRenderedApp } from './core/synthesis/rendered-app';
export { Concurrency, type ScheduleOptions } from './core/workload/controllers/cron-job';
export type { JobOptions } from './core/workload/controllers/job';
export { Declaration } from './core/synthesis/declaration';
export { Distribution, type DistributionOptions } from './core/props/distribution';
export { Rule, Severity, type Finding, type Report } from './core/findings/finding';
export { Footprint } from './core/kubernetes/footprint';
export type { Container, Manifest, NameRef, PodSpec, PodTemplate, Volume } from './core/kubernetes/types';
export { Labels } from './core/model/labels';
export { Language, Main } from './core/props/main';
export type { SqlOptions } from './core/props/sql';
export {
  Lifetime,
  PodRole,
  type ApiRight,
  type ExtraWorkers,
  type WorkerMetadata,
  type WorkerPlan,
} from './core/model/types';
export {
  Mount,
  type EmptyDirMountOptions,
  type HostPathMountOptions,
  type IPlusVolume,
  type MountOptions,
  type NfsMountOptions,
  type OnDemandClaimMountOptions,
  type VolumeSource,
} from './core/props/mount';
export type { PodDraft } from './core/pod/pod-draft';
export type { PodOptions, PodOverlay } from './core/props/pod-options';
export type { IConfSink, IWorkloadStep } from './core/workload/step';
export {
  Parameter,
  ScheduledTime,
  type ChoiceParameterOptions,
  type IntegerParameterOptions,
  type ParameterOptions,
  type ScheduledTimeOptions,
  type TextParameterOptions,
} from './core/props/parameter';
export type { JobTemplateOptions } from './core/workload/controllers/job-template';
export type { DefaultsDate } from './core/model/dated-defaults';
export { TextFile } from './core/props/text-file';
export { Value, type ConfValue, type IValue } from './core/props/value';
export { Workload } from './core/workload/workload';
export type { WorkloadDraft } from './core/workload/workload-draft';

export { FluxApp, type FluxAppProps } from './gitops/flux-app';

export type { MonitoringFiles } from './monitoring/monitor';
export { Monitoring } from './monitoring/monitoring';
export type { KubePrometheusStackOptions, MonitoringProps, StreamAlertOptions } from './monitoring/options';

export { Azure, type AzureProps } from './connections/azure';
export { Connection, type ConnectionProps } from './connections/connection';
export { Delta } from './connections/delta';
export { Dockerfile, type DockerfileOptions } from './connections/dockerfile';
export { Gcs, type GcsProps } from './connections/gcs';
export { HiveMetastore, type HiveMetastoreProps } from './connections/hive-metastore';
export { Iceberg, type IcebergProps } from './connections/iceberg';
export {
  IcebergCatalog,
  type HiveCatalogOptions,
  type JdbcCatalogOptions,
  type RestCatalogOptions,
} from './connections/iceberg-catalog';
export { Kafka, type KafkaProps, type KafkaSaslOptions, type KafkaTlsOptions } from './connections/kafka';
export { S3, type S3Props } from './connections/s3';

export { ClusterQueue, type ClusterQueueProps, type FlavorQuota } from './schedulers/kueue/cluster-queue';
export { Kueue, type KueueProps } from './schedulers/kueue/kueue';
export { LocalQueue, type LocalQueueProps } from './schedulers/kueue/local-queue';
export { ResourceFlavor, type ResourceFlavorProps } from './schedulers/kueue/resource-flavor';
export type { QueueResources } from './schedulers/queue-resources';
export { PodGroup, type PodGroupProps } from './schedulers/volcano/pod-group';
export { Volcano, type VolcanoProps } from './schedulers/volcano/volcano';
export { VolcanoQueue, type VolcanoQueueProps } from './schedulers/volcano/volcano-queue';
export {
  YuniKornAcl,
  YuniKornConfig,
  YuniKornNodeSort,
  YuniKornPlacement,
  YuniKornPreemptionPolicy,
  YuniKornPriorityPolicy,
  YuniKornQueue,
  YuniKornSortPolicy,
  type YuniKornChildTemplate,
  type YuniKornConfigProps,
  type YuniKornLimit,
  type YuniKornPlacementOptions,
  type YuniKornPrincipals,
  type YuniKornQueueOptions,
  type YuniKornQueueProperties,
  type YuniKornQueueProps,
} from './schedulers/yunikorn/queues';
export { GangStyle, YuniKorn, type YuniKornProps } from './schedulers/yunikorn/yunikorn';

export type { UlimitTargets } from './security/limit-targets';
export { NodeLimits, type ContainerdOptions, type ContainerdSettings } from './security/node-limits';
export { UlimitRuntimeClass, type UlimitRuntimeClassProps } from './security/ulimit-runtime-class';
export { Shortfall, Ulimits, type UlimitsOptions } from './security/ulimits';
export { PodSecurity, PodSecurityLevel, type PodSecurityOptions } from './security/pod-security';

export type { SparkApplicationProps } from './spark/application';
export { SparkProperties } from './spark/catalogue';
export type { PropertyReader, PropertyType, SparkProperty } from './spark/catalogue/property';
export { DriverPod, type DriverPodProps } from './spark/driver-pod';
export { ExecutorTemplate, type ExecutorTemplateProps } from './spark/executor-template';
export type {
  DependencyOptions,
  EventLogOptions,
  HadoopOptions,
  KerberosOptions,
  LoggingOptions,
  RpcOptions,
  ScratchOptions,
} from './spark/props/application';
export type { DriverOptions, DriverServiceOptions } from './spark/props/driver';
export type {
  AllocationOptions,
  ClaimReuseOptions,
  DecommissionOptions,
  DynamicAllocationOptions,
  ExecutorOptions,
  ExecutorProfile,
} from './spark/props/executors';
export type { DeviceOptions, RoleOptions } from './spark/props/role';
export type { IExecutorTemplate, SparkOptions } from './spark/props/spark-options';
export type { UiOptions } from './spark/props/ui';
export { SparkDefaults } from './spark/spark-defaults';
export { SparkJob, type SparkJobProps } from './spark/spark-job';
export { SparkJobTemplate, type SparkJobTemplateProps } from './spark/spark-job-template';
export { SparkWorkload, type SparkWorkloadProps } from './spark/spark-workload';
export type { ContinuousOptions } from './spark/features/continuous';
export { ScheduledSparkJob, type ScheduledSparkJobProps } from './spark/scheduled-spark-job';
export { SparkConnectServer, type SparkConnectServerProps } from './spark/spark-connect-server';
export { SparkHistoryServer, type SparkHistoryServerProps } from './spark/spark-history-server';
export { StreamingSparkJob, type StreamingSparkJobProps } from './spark/streaming-spark-job';
export { DeployMode, SubmitProfile, type SubmitProfileProps } from './spark/submit-profile';

export * from './flink';
export * from './kyuubi';
export * from './mr3';
