import type { Construct } from 'constructs';
import { cronJob, SCHEDULE_OPTIONS, type ScheduleOptions } from '../core/workload/controllers/cron-job';
import { applicationProps, launchOf, type SparkApplicationProps } from './application';
import type { LaunchMode } from './build';
import { SparkWorkload } from './spark-workload';

export interface ScheduledSparkJobProps extends SparkApplicationProps, ScheduleOptions {}

const PROPS = applicationProps<ScheduledSparkJobProps>(SCHEDULE_OPTIONS, 'schedule');

/**
 * A Spark application on a schedule, as a CronJob. Each run carries its own files, so a deploy
 * changes neither its later executors nor its retries.
 */
export class ScheduledSparkJob extends SparkWorkload {
  constructor(scope: Construct, id: string, props: ScheduledSparkJobProps) {
    super(scope, id, props, PROPS);
    this._ready({ apiVersion: 'batch/v1', kind: 'CronJob' });
  }

  /** @internal */
  protected _launchMode(): LaunchMode {
    const props = this._props as Partial<ScheduledSparkJobProps>;
    return launchOf(props, cronJob(props));
  }
}
