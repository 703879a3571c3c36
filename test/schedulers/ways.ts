import {
  DeployMode,
  DriverPod,
  Parameter,
  PodSecurity,
  ScheduledSparkJob,
  SparkConnectServer,
  SparkHistoryServer,
  SparkJob,
  SparkJobTemplate,
  StreamingSparkJob,
  SubmitProfile,
  type OpenflowCluster,
  type SparkWorkload,
} from 'cdk8s-openflow';
import { JAR, newCluster } from '../support/sample';

/** Under `restricted`, each YuniKorn gang draws a warning about YuniKorn's version. */
export const baselineCluster = (...[props, chart]: Parameters<typeof newCluster>) =>
  newCluster({ podSecurity: PodSecurity.baseline(), ...props }, chart);

/** One workload of each way to run, by name. */
export const WAYS: Record<string, (cluster: OpenflowCluster, props?: object) => SparkWorkload> = {
  job: (cluster, props) => new SparkJob(cluster, 'W', { main: JAR, ...props }),
  pod: (cluster, props) => new DriverPod(cluster, 'W', { main: JAR, ...props }),
  schedule: (cluster, props) => new ScheduledSparkJob(cluster, 'W', { main: JAR, schedule: '@daily', ...props }),
  template: (cluster, props) =>
    new SparkJobTemplate(cluster, 'W', { main: JAR, env: { DAY: Parameter.date('day') }, ...props }),
  stream: (cluster, props) => new StreamingSparkJob(cluster, 'W', { main: JAR, ...props }),
  connect: (cluster, props) => new SparkConnectServer(cluster, 'W', props),
  history: (cluster, props) => new SparkHistoryServer(cluster, 'W', { logDir: 'hdfs://namenode/logs', ...props }),
  profile: (cluster, props) => new SubmitProfile(cluster, 'W', props),
  client: (cluster, props) => new SubmitProfile(cluster, 'W', { deployMode: DeployMode.CLIENT, ...props }),
};

export const podsOf = (workload: SparkWorkload): any[] =>
  workload._render().workload!.pods.map(({ template }) => template);
