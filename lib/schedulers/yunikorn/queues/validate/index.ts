import { PARTITION } from '../names';
import { decodeDocument } from '../read/decode';
import { partitionOf, type Partition } from '../read/tree';
import { YUNIKORN_CONFIG } from '../rules';
import { checkAcls } from './acls';
import { checkFilters } from './filters';
import { checkLimits } from './limits';
import { checkPlacement } from './placement';
import type { QueueFinding, ReportOn } from './findings';
import { checkProperties } from './properties';
import { checkResources } from './resources';
import { checkPartitionNames, checkStructure } from './structure';

export interface Verdict {
  readonly findings: readonly QueueFinding[];
  /** The partition that schedules Kubernetes pods, if the document can be decoded and has it. */
  readonly partition?: Partition;
}

const CHECKS = [checkStructure, checkAcls, checkResources, checkLimits, checkProperties, checkPlacement, checkFilters];

/**
 * Judges a parsed `queues.yaml`. It has a `yunikorn-config` finding where YuniKorn's validator would refuse it.
 * That validator stops at the first; this one lists them all.
 */
export function validateQueues(parsed: unknown): Verdict {
  const findings: QueueFinding[] = [];
  const reportOn: ReportOn = (queue) => (rule, cause, fix) => findings.push({ rule, cause, fix, queue: queue?.path });

  const document = decodeDocument(parsed, (cause, fix) => reportOn()(YUNIKORN_CONFIG, cause, fix));
  // What was lost in decoding would only cause misleading findings.
  if (findings.length > 0) return { findings };

  const partitions = (document.partitions ?? []).map(partitionOf);
  checkPartitionNames(partitions, reportOn());
  for (const partition of partitions) for (const check of CHECKS) check(partition, reportOn);
  return { findings, partition: partitions.find(({ name }) => name === PARTITION) };
}
