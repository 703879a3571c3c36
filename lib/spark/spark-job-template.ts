import type { Construct } from 'constructs';
import { JOB_TEMPLATE_OPTIONS, jobTemplate, type JobTemplateOptions } from '../core/workload/controllers/job-template';
import { applicationProps, launchOf, type SparkApplicationProps } from './application';
import type { LaunchMode } from './build';
import { SparkWorkload } from './spark-workload';

export interface SparkJobTemplateProps extends SparkApplicationProps, JobTemplateOptions {}

const PROPS = applicationProps<SparkJobTemplateProps>(JOB_TEMPLATE_OPTIONS);

/**
 * A Spark application that runs each time that it is launched, with the values of its `Parameter`s: by `openflow run`,
 * by Airflow, or by creating one Job. Deploying it runs nothing.
 */
export class SparkJobTemplate extends SparkWorkload {
  constructor(scope: Construct, id: string, props: SparkJobTemplateProps) {
    super(scope, id, props, PROPS);
    this._ready({ apiVersion: 'batch/v1', kind: 'CronJob' });
  }

  /** @internal */
  protected _launchMode(): LaunchMode {
    const props = this._props as Partial<SparkJobTemplateProps>;
    return launchOf(props, jobTemplate(props));
  }
}
