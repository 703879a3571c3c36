import type { EngineMetrics } from '../core/model/engine-metrics';

export const REPORTER = 'metrics.reporter.openflow';

export const FLINK_METRICS: EngineMetrics = {
  conf: { [`${REPORTER}.factory.class`]: 'org.apache.flink.metrics.prometheus.PrometheusReporterFactory' },
  port: 'metrics',
  // The JobManager has no series for each TaskManager, so it is the only member.
  members: {
    path: '/metrics',
    name: 'flink_jobmanager_Status_JVM_Threads_Count',
    attempt: 'host',
    idLabel: 'host',
    leaderId: '.+',
  },
  // Flink counts no lost TaskManagers. Each loss restarts the jobs that it held, as an exception in a job does too.
  lostWorkers: { path: '/metrics', name: 'flink_jobmanager_job_numRestarts', attempt: 'job_id' },
  lostWorkerLog: /Worker (\S+) is terminated/,
};
