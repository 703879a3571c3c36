import type { IConstruct } from 'constructs';
import { Synthesis } from '../core/synthesis';
import { checkDuplicates } from './duplicates';
import { checkMetadata } from './metadata';
import { checkOutputText } from './output-text';
import { checkPodSecurity } from './pod-security';
import { checkPodSpecs } from './pod-spec';
import { checkQuotas } from './quota';

const STANDARD = [checkDuplicates, checkMetadata, checkOutputText, checkPodSpecs, checkPodSecurity, checkQuotas];

/** Turns on the checks that know no engine. They read rendered objects, so they see what escape hatches changed. */
export function useStandardChecks(scope: IConstruct): void {
  const synthesis = Synthesis.of(scope);
  for (const check of STANDARD) synthesis.addCheck(check);
}
