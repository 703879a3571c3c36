import { Duration } from 'cdk8s';
import { KEPT_SECONDS } from '../../model/launch-contract';
import * as is from '../../props/validators';
import type { Controller } from './controller';
import { cronJob, SCHEDULE_OPTIONS } from './cron-job';

/** How each launched run is retried, limited and kept. */
export interface JobTemplateOptions {
  /**
   * How often a failed run starts again from the beginning. Use 0 where a second attempt could do harm.
   * @default 2
   */
  readonly retries?: number;
  /**
   * The time after which a run fails, counted over all attempts.
   * @default - none
   */
  readonly deadline?: Duration;
  /**
   * The time after which a run fails if its driver has not started. It does not limit a driver that runs.
   * @default - none
   */
  readonly startTimeout?: Duration;
  /**
   * How long a finished run stays. Until then, launching it again does nothing, and a backfill skips it.
   * @default Duration.days(7)
   */
  readonly deleteAfter?: Duration;
  /**
   * The zone of a `ScheduledTime`, which for a template is the time of the launch. An IANA name, such as `Europe/Berlin`.
   * @default 'Etc/UTC'
   */
  readonly timeZone?: string;
}

export const JOB_TEMPLATE_OPTIONS: is.Shape<JobTemplateOptions> = {
  retries: SCHEDULE_OPTIONS.retries,
  deadline: SCHEDULE_OPTIONS.deadline,
  startTimeout: SCHEDULE_OPTIONS.startTimeout,
  // A run that is deleted as it ends has no result for its launcher to read.
  deleteAfter: is.timeLimit,
  timeZone: SCHEDULE_OPTIONS.timeZone,
};

/** A CronJob that only holds a Job for launchers to copy. Its date never comes, so resuming it starts nothing. */
export function jobTemplate(options: JobTemplateOptions): Controller {
  const deleteAfter = options.deleteAfter ?? Duration.seconds(KEPT_SECONDS);
  return cronJob({ ...options, deleteAfter, schedule: '0 0 31 2 *' }, true);
}
