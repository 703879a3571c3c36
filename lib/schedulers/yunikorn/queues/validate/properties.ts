import type { Report } from '../../../../core/findings/finding';
import { nearest } from '../../../../core/findings/suggest';
import type { TextMap } from '../read/document';
import type { Partition } from '../read/tree';
import { YUNIKORN_INEFFECTIVE, YUNIKORN_SURPRISE } from '../rules';
import type { ReportOn } from './findings';

type Form = readonly [wanted: string, test: (value: string) => boolean];

const spelt = (wanted: string, pattern: RegExp): Form => [wanted, (value) => pattern.test(value)];
const DELAY: Form = [
  'a time above 0 with a unit, such as 45s or 1h30m',
  (value) => /^\+?((\d+(\.\d*)?|\.\d+)(ns|[uµμ]s|ms|s|m|h))+$/.test(value) && /[1-9]/.test(value),
];
const OFFSET: Form = [
  'a whole number that fits 32 bits',
  (value) => /^[+-]?\d+$/.test(value) && Number(value) >= -(2 ** 31) && Number(value) < 2 ** 31,
];

const FORMS = new Map<string, Form>([
  // `stateaware` is an old name that now means `fifo`.
  ['application.sort.policy', spelt('fifo or fair, in lower case', /^(fifo|fair|stateaware|)$/)],
  ['application.sort.priority', spelt('enabled or disabled', /^(enabled|disabled)$/i)],
  ['application.unschedasks.backoff', spelt('a whole number of at least 0', /^\d+$/)],
  ['application.unschedasks.backoff.delay', DELAY],
  ['priority.policy', spelt('default or fence', /^(default|fence|)$/i)],
  ['priority.offset', OFFSET],
  ['preemption.policy', spelt('default, fence or disabled', /^(default|fence|disabled|)$/i)],
  ['preemption.delay', DELAY],
  ['quota.preemption.delay', DELAY],
]);

/** YuniKorn only logs a bad property, at debug level, and goes on with the default. */
export function checkProperties({ queues }: Partition, reportOn: ReportOn): void {
  for (const queue of queues) {
    checkEach(queue.config.properties, queue.path, reportOn(queue));
    checkEach(queue.config.childtemplate.properties, `The child template of ${queue.path}`, reportOn(queue));
  }
}

function checkEach(properties: TextMap | undefined, subject: string, report: Report): void {
  for (const [key, value] of Object.entries(properties ?? {})) {
    const form = FORMS.get(key);
    if (!form) {
      // Only a warning, since a later YuniKorn may know it.
      const meant = nearest(key, FORMS.keys(), 3);
      const fix = meant ? `Did you mean ${meant}?` : `Use one of ${[...FORMS.keys()].join(', ')}.`;
      report(YUNIKORN_SURPRISE, `${subject} has the unknown property ${key}, which YuniKorn ignores.`, fix);
      continue;
    }
    const [wanted, test] = form;
    if (test(value)) continue;
    report(YUNIKORN_INEFFECTIVE, `${subject} has ${key} "${value}", which YuniKorn ignores.`, `Give it ${wanted}.`);
  }
}
