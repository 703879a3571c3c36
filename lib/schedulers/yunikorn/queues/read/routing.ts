import { ROOT } from '../names';
import { openedBy } from './access';
import type { PlacementRule } from './document';
import { nearestQueue, type Partition } from './tree';

const IMPLIED_RULE: PlacementRule = { name: 'provided', create: false, value: '', filter: { type: '' } };

/** The scheduler ignores the case of a rule's name; its validator does not. */
export function kindOf(rule: PlacementRule): string {
  return rule.name.toLowerCase();
}

/** The rule's ancestors, outermost first, and then the rule. */
export function chainOf(rule: PlacementRule | undefined): PlacementRule[] {
  return rule ? [...chainOf(rule.parent), rule] : [];
}

/** The queue that a rule gives, if that is the same for every application. */
export function fixedPathOf(rule: PlacementRule): string | undefined {
  if (kindOf(rule) !== 'fixed') return undefined;
  const value = rule.value.toLowerCase();
  if (value.startsWith(ROOT)) return value;
  const parent = rule.parent ? fixedPathOf(rule.parent) : ROOT;
  return parent && `${parent}.${value}`;
}

/** The `provided` rules that some application can reach. */
export function labelRulesOf(partition: Partition): PlacementRule[] {
  const rules = partition.config.placementrules?.length ? partition.config.placementrules : [IMPLIED_RULE];
  const last = rules.findIndex((rule) => takesEverything(rule, partition));
  const reached = last < 0 ? rules : rules.slice(0, last);
  return reached.filter((rule) => kindOf(rule) === 'provided' && (hasNames(rule) || rule.filter.type !== 'deny'));
}

/** Whether no application gets past the rule, whoever submits it and whatever its pods say. */
export function takesEverything(rule: PlacementRule, partition: Partition): boolean {
  const chain = chainOf(rule);
  if (!chain.every((each) => alwaysGivesQueue(each, partition))) return false;
  const known = chain.map(fixedPathOf).findLast((path) => path !== undefined) ?? ROOT;
  const nearest = nearestQueue(partition, known);
  // A rule is passed over if it ends at a parent, or if the user has no access.
  const endsAtParent = fixedPathOf(rule) === nearest.path && !nearest.isLeaf;
  return !endsAtParent && openedBy(nearest) !== undefined;
}

function alwaysGivesQueue(rule: PlacementRule, partition: Partition): boolean {
  if (hasNames(rule) || rule.filter.type === 'deny') return false;
  const path = fixedPathOf(rule);
  if (path !== undefined) return rule.create || nearestQueue(partition, path).path === path;
  const kind = kindOf(rule);
  return rule.create && (kind === 'tag' ? rule.value.toLowerCase() === 'namespace' : kind !== 'provided');
}

function hasNames({ filter }: PlacementRule): boolean {
  return Boolean(filter.users?.length || filter.groups?.length);
}
