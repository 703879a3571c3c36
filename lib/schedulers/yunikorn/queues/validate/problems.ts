import type { Fault, Report } from '../../../../core/finding';
import type { Queue } from '../read/tree';

export interface Problem extends Fault {
  /** The path of the queue at fault, unless it is the partition or the document. */
  readonly queue?: string;
}

export type ReportOn = (queue?: Queue) => Report;
