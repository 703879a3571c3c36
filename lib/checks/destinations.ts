import { PodRole } from '../core/model/types';

/** A server that a workload's settings name. */
export interface Destination {
  readonly host: string;
  readonly port: number;
  /** Absent where every pod calls it. */
  readonly role?: PodRole;
}

const FOR_ALL = /(^|\.)(s3a?\.(bucket\..+\.)?endpoint|bootstrap\.servers)$/;
const FOR_LEADER = /^(spark\.sql\.catalog|connections)\.[^.]+\.uri$|\.hive\.metastore\.uris$/;
const PORTS: Readonly<Record<string, number>> = { http: 80, postgresql: 5432, mysql: 3306, thrift: 9083 };
/** A setting or a path that means a cloud's store, with the host that a message calls it by. */
const CLOUD_STORES = [
  [/(^|\.)s3a?\.aws\.|=s3[ap]?:\/\//, 's3.amazonaws.com'],
  [/\.gs\.impl=|=gs:\/\//, 'storage.googleapis.com'],
  [/fs\.azure\.|=(abfs|wasb)s:\/\//, 'dfs.core.windows.net'],
] as const;

/** The stores, catalogs and brokers in an engine's properties, whether a connection or the user wrote them. */
export function destinationsIn(conf: ReadonlyMap<string, string>): Destination[] {
  const entries = [...conf];
  const named = entries.flatMap(([key, value]) =>
    FOR_ALL.test(key) || FOR_LEADER.test(key)
      ? value.split(',').flatMap((address) => parse(address.trim(), FOR_ALL.test(key) ? undefined : PodRole.LEADER))
      : [],
  );
  const hasEndpoint = entries.some(([key]) => /s3a?\.endpoint$/.test(key));
  const clouds = CLOUD_STORES.slice(Number(hasEndpoint)).filter(([pattern]) =>
    entries.some((entry) => pattern.test(entry.join('='))),
  );
  return [...named, ...clouds.map(([, host]) => ({ host, port: 443 }))];
}

function parse(address: string, role: PodRole | undefined): Destination[] {
  const [, scheme = '', host, port] = /^(?:(?:jdbc:)?(\w+):\/\/)?([-\w.]+)(?::(\d+))?(?:[/?]|$)/.exec(address) ?? [];
  return host && host !== 'localhost' ? [{ host, port: Number(port ?? PORTS[scheme] ?? 443), role }] : [];
}
