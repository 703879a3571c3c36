import type { Report } from '../../../../core/findings/finding';
import { sameData } from '../../../../core/util/json';
import { PRINCIPAL_NAME, PRINCIPAL_NAME_FIX, PRINCIPALS, ROOT, WILDCARD, type Principals } from '../names';
import { amountsOf, areAllZero, excessOver, tightest, type Amounts } from '../read/amounts';
import type { Limit } from '../read/document';
import type { Partition, Queue } from '../read/tree';
import { YUNIKORN_CONFIG } from '../rules';
import type { ReportOn } from './findings';
import { checkQuantities } from './quantities';

/** What the ancestors allow one user or group. */
interface Cap {
  readonly max: Amounts;
  readonly applications: number;
}

export function checkLimits({ config, root, queues }: Partition, reportOn: ReportOn): void {
  if (config.limits?.length && !sameData(config.limits, root.config.limits)) {
    reportOn()(YUNIKORN_CONFIG, 'The partition and its root queue have different limits.', "Keep only the root's.");
  }
  for (const queue of queues) {
    const report = reportOn(queue);
    for (const kind of PRINCIPALS) checkNames(queue, kind, report);
    queue.config.limits?.forEach((limit, index) =>
      checkValues(limit, `limits[${index}] of ${queue.path}`, queue, report),
    );
  }
  for (const kind of PRINCIPALS) checkInheritance(root, kind, new Map(), reportOn);
}

function checkNames({ config, path }: Queue, kind: Principals, report: Report): void {
  const names = (config.limits ?? []).flatMap((limit) => limit[kind] ?? []);
  names.forEach((name, index) => {
    const subject = `The limits of ${path} have "${name}" among their ${kind}`;
    const earlier = names.slice(0, index);
    if (name !== WILDCARD && !PRINCIPAL_NAME[kind].test(name)) {
      report(YUNIKORN_CONFIG, `${subject}, which is not a valid name.`, PRINCIPAL_NAME_FIX[kind]);
    }
    if (earlier.includes(name)) report(YUNIKORN_CONFIG, `${subject} twice.`, 'Merge the two limits.');
    else if (earlier.includes(WILDCARD)) report(YUNIKORN_CONFIG, `${subject} after "*".`, 'Put "*" last.');
  });
  if (kind === 'groups' && names.length === 1 && names[0] === WILDCARD) {
    report(
      YUNIKORN_CONFIG,
      `The only group in the limits of ${path} is "*".`,
      "Limit a named group before it, or use the queue's own maximum.",
    );
  }
}

function checkValues(limit: Limit, subject: string, { config }: Queue, report: Report): void {
  const refuse = (cause: string, fix: string): void => report(YUNIKORN_CONFIG, `${subject} ${cause}.`, fix);
  if (!limit.users?.length && !limit.groups?.length) refuse('names no user and no group', 'Give it users or groups.');
  checkQuantities(limit.maxresources, subject, report);
  if (areAllZero(limit.maxresources)) refuse('has a maximum of all zeros', 'Give one resource an amount above 0.');
  if (limit.maxapplications === 0 && Object.keys(limit.maxresources ?? {}).length === 0) {
    refuse('limits nothing', 'Give it a maximum of resources or of applications.');
  }
  if (config.maxapplications > 0 && limit.maxapplications > config.maxapplications) {
    refuse(
      `allows ${limit.maxapplications} applications, but the queue allows ${config.maxapplications}`,
      "Lower the limit, or raise the queue's maxApplications.",
    );
  }
  // YuniKorn knows the root by its name alone.
  const excess = config.name !== ROOT && excessOver(amountsOf(config.resources.max), amountsOf(limit.maxresources));
  if (excess) refuse(`is above the queue's maximum: ${excess}`, "Lower the limit, or raise the queue's max.");
}

function checkInheritance(queue: Queue, kind: Principals, above: ReadonlyMap<string, Cap>, reportOn: ReportOn): void {
  const report = reportOn(queue);
  const caps = new Map(above);
  for (const limit of queue.config.limits ?? []) {
    const [max, applications] = [amountsOf(limit.maxresources), limit.maxapplications];
    for (const name of limit[kind] ?? []) {
      const named = above.get(name);
      caps.set(name, { max: named ? tightest(max, named.max) : max, applications });
      const cap = named ?? above.get(WILDCARD);
      if (!cap) continue;

      const subject = `The limit for "${name}" among the ${kind} of ${queue.path}`;
      const bound = `an ancestor's limit for "${named ? name : WILDCARD}"`;
      const excess = excessOver(cap.max, max);
      if (excess)
        report(YUNIKORN_CONFIG, `${subject} is above ${bound}: ${excess}.`, "Lower it, or raise the ancestor's.");
      if (cap.applications > 0 && (applications === 0 || applications > cap.applications)) {
        report(
          YUNIKORN_CONFIG,
          `${subject} allows ${applications || 'any number of'} applications, but ${bound} allows ${cap.applications}.`,
          `Set its maxApplications to between 1 and ${cap.applications}.`,
        );
      }
    }
  }
  for (const child of queue.children) checkInheritance(child, kind, caps, reportOn);
}
