import type { IConstruct } from 'constructs';
import { Checks } from '../core/synthesis/checks';
import type { Finding } from '../core/findings/finding';

export interface FindingsOptions {
  /**
   * Also lists the findings that were acknowledged, each with its reason.
   * @default false
   */
  readonly includeAcknowledged?: boolean;
}

/** The errors and warnings of a construct and of everything below it. It neither prints nor throws them. */
export function findingsOf(scope: IConstruct, options: FindingsOptions = {}): Finding[] {
  return Checks.of(scope)
    .findings.filter(({ acknowledged }) => options.includeAcknowledged || !acknowledged)
    .map((finding) => ({ ...finding }));
}
