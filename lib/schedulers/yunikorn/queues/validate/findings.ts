import type { PendingFinding, Report } from '../../../../core/findings/finding';
import type { Queue } from '../read/tree';

export interface QueueFinding extends PendingFinding {
  /** The path of the queue at fault, unless it is the partition or the document. */
  readonly queue?: string;
}

export type ReportOn = (queue?: Queue) => Report;
