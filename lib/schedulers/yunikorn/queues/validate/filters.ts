import type { Report } from '../../../../core/findings/finding';
import { PRINCIPAL_NAME, PRINCIPAL_NAME_FIX, PRINCIPALS } from '../names';
import type { PlacementRule } from '../read/document';
import { chainOf } from '../read/routing';
import type { Partition } from '../read/tree';
import { YUNIKORN_CONFIG, YUNIKORN_INEFFECTIVE } from '../rules';
import { compilesInGo } from './go-regexp';
import type { ReportOn } from './findings';

/** What makes YuniKorn take an entry for a regular expression. A dot does not. */
const METACHARACTER = /[\^$*+?()[{}|]/;

export function checkFilters({ config }: Partition, reportOn: ReportOn): void {
  config.placementrules?.forEach((rule, index) => {
    const subject = `A filter of the placement rule at index ${index}`;
    for (const { filter } of chainOf(rule)) checkFilter(filter, subject, reportOn());
  });
}

function checkFilter(filter: PlacementRule['filter'], subject: string, report: Report): void {
  const type = filter.type.toLowerCase();
  if (!['', 'allow', 'deny'].includes(type)) {
    report(YUNIKORN_CONFIG, `${subject} has the type "${filter.type}".`, 'Use allow or deny.');
  } else if (type === 'deny' && filter.type !== type) {
    report(YUNIKORN_INEFFECTIVE, `${subject} has the type "${filter.type}", which acts as allow.`, 'Write deny.');
  }
  for (const kind of PRINCIPALS) {
    const entries = filter[kind] ?? [];
    for (const entry of entries.filter((each) => !PRINCIPAL_NAME[kind].test(each))) {
      const has = `${subject} has "${entry}" among its ${kind}`;
      if (entries.length > 1) {
        const fix = `${PRINCIPAL_NAME_FIX[kind]} A regular expression must be the only entry.`;
        report(YUNIKORN_INEFFECTIVE, `${has}, which is not a valid name and is silently dropped.`, fix);
      } else if (!METACHARACTER.test(entry) || !compilesInGo(entry)) {
        const fix = `${PRINCIPAL_NAME_FIX[kind]} Or use Go's syntax, which has no lookaround and no backreferences.`;
        report(YUNIKORN_CONFIG, `${has}, which is neither a name nor a regular expression.`, fix);
      }
    }
  }
}
