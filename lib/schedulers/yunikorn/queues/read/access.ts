import { PRINCIPALS, WILDCARD, type Principals } from '../names';
import { lineageOf, type Queue } from './tree';

const KEPT_NAME: Record<Principals, RegExp> = {
  users: /^[A-Za-z_][\w.@-]*\$?$/,
  groups: /^[A-Za-z_][\w-]*$/,
};

export interface Access {
  readonly everyone: boolean;
  readonly someone: boolean;
  /** The names that the scheduler ignores. */
  readonly dropped: readonly (readonly [Principals, string])[];
}

/** An ACL as the scheduler reads it, which is stricter than its validator. */
export function accessOf(acl: string): Access {
  const [users = '', groups = ''] = acl.split(' ');
  if ([acl.trim(), users, groups].includes(WILDCARD)) return { everyone: true, someone: true, dropped: [] };
  const lists = { users, groups };
  const named = PRINCIPALS.flatMap((kind) =>
    lists[kind]
      .split(',')
      .filter(Boolean)
      .map((name) => [kind, name] as const),
  );
  const dropped = named.filter(([kind, name]) => !KEPT_NAME[kind].test(name));
  return { everyone: false, someone: named.length > dropped.length, dropped };
}

/** Administrators may submit too. */
function grantsOf({ config }: Queue): Access[] {
  return [accessOf(config.submitacl), accessOf(config.adminacl)];
}

export function admitsSomeone(queue: Queue): boolean {
  return lineageOf(queue).some((each) => grantsOf(each).some(({ someone }) => someone));
}

/** The nearest of the queue and its ancestors that admits everyone. */
export function openedBy(queue: Queue | undefined): Queue | undefined {
  return lineageOf(queue).find((each) => grantsOf(each).some(({ everyone }) => everyone));
}
