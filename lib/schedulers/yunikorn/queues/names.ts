export const CONFIG_MAP = 'yunikorn-configs';
export const PARTITION = 'default';
export const ROOT = 'root';
/** YuniKorn's name for the resource that Kubernetes calls `cpu`. */
export const VCORE = 'vcore';
export const WILDCARD = '*';

export const POLICY_GROUP = 'service.policyGroup';
export const DEFAULT_QUEUES_KEY = 'queues.yaml';

export const QUEUE_NAME = /^[\w:#/@-]{1,64}$/;

/** The two lists of a limit, a filter or an ACL. */
export const PRINCIPALS = ['users', 'groups'] as const;
export type Principals = (typeof PRINCIPALS)[number];

/** Names as limits and filters take them. ACLs take fewer. */
export const PRINCIPAL_NAME: Record<Principals, RegExp> = {
  users: /^[A-Za-z_][\w:#/.@-]*\$?$/,
  groups: /^[A-Za-z_][\w:.-]*$/,
};
export const PRINCIPAL_NAME_FIX: Record<Principals, string> = {
  users: 'Start a name with a letter or "_", and go on with letters, digits or any of _:#/.@- and at most a final "$".',
  groups: 'Start a name with a letter or "_", and go on with letters, digits or any of _:.- only.',
};

/** The key of the ConfigMap from which the scheduler reads its queues. */
export function queuesKeyOf(settings: Readonly<Record<string, unknown>>): string {
  return settings[POLICY_GROUP] ? `${String(settings[POLICY_GROUP])}.yaml` : DEFAULT_QUEUES_KEY;
}
