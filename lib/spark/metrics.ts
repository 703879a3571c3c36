import type { EngineMetrics } from '../core/model/engine-metrics';

const SINK = 'spark.metrics.conf.driver.sink.prometheusServlet';
const DRIVER_PATH = '/metrics/prometheus';

export const SPARK_METRICS: EngineMetrics = {
  conf: {
    'spark.ui.prometheus.enabled': 'true',
    [`${SINK}.class`]: 'org.apache.spark.metrics.sink.PrometheusServlet',
    [`${SINK}.path`]: DRIVER_PATH,
  },
  port: 'spark-ui',
  members: {
    path: '/metrics/executors/prometheus/',
    name: 'metrics_executor_totalCores',
    attempt: 'application_id',
    idLabel: 'executor_id',
    leaderId: 'driver',
  },
  lostWorkers: {
    path: `${DRIVER_PATH}/`,
    name: 'metrics_(.+)_driver_ExecutorAllocationManager_executors_numberExecutorsExitedUnexpectedly_Count',
    attempt: '__name__',
  },
  lostWorkerLog: /Lost executor (\d+) on /,
};
