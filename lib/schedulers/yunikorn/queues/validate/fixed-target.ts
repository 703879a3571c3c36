import type { Report } from '../../../../core/findings/finding';
import { ROOT } from '../names';
import type { PlacementRule, QueueConfig } from '../read/document';
import { chainOf } from '../read/routing';
import type { Partition } from '../read/tree';
import { YUNIKORN_CONFIG } from '../rules';

type TargetFinding = readonly [cause: string, fix: string];

/** Checks the queue that a rule's leading `fixed` rules name, and returns whether YuniKorn's validator accepts it. */
export function checkFixedTarget(rule: PlacementRule, subject: string, partition: Partition, report: Report): boolean {
  const finding = findingFor(rule, partition);
  if (finding) report(YUNIKORN_CONFIG, `${subject} ${finding[0]}.`, finding[1]);
  return !finding;
}

function findingFor(rule: PlacementRule, { root }: Partition): TargetFinding | undefined {
  const chain = chainOf(rule);
  const firstDynamic = chain.findIndex(({ name }) => name !== 'fixed');
  const [first, ...later] = (firstDynamic < 0 ? chain : chain.slice(0, firstDynamic)).map(({ value }) => value);
  if (first === undefined) return undefined;

  const misplaced = later.find((value) => value.startsWith(ROOT));
  if (misplaced !== undefined) {
    return [`has "${misplaced}" below a parent rule`, `Let only the outermost parent start with "${ROOT}".`];
  }
  const path = [first.startsWith(ROOT) ? first : `${ROOT}.${first}`, ...later].join('.');

  let queue: QueueConfig | undefined;
  for (const name of path.toLowerCase().split('.')) {
    const candidates = queue ? (queue.queues ?? []) : [root.config];
    if (queue && !queue.parent && candidates.length === 0) {
      return [`names ${path}, which is below the leaf "${queue.name}"`, `Give "${queue.name}" parent: true.`];
    }
    // The path is in lower case, and the configured names are not.
    queue = candidates.find((each) => each.name === name);
    if (queue) continue;
    const fix = 'Declare that queue, with its name in lower case, or give the rule create: true.';
    return rule.create ? undefined : [`names ${path}, which does not exist`, fix];
  }
  if (firstDynamic >= 0) {
    return queue?.parent
      ? undefined
      : [`puts queues below ${path}, which is not marked as a parent`, 'Give it parent: true.'];
  }
  return queue?.parent
    ? [`names ${path}, which is a parent and takes no applications`, 'Name a leaf queue.']
    : undefined;
}
