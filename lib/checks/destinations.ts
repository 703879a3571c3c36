import { MAVEN_CENTRAL } from '../core/model/jar';
import { PodRole } from '../core/model/types';
import type { RenderedWorkload } from '../core/synthesis/inspection';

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

/** The stores, catalogs and brokers in a workload's properties, whoever wrote them, and where it downloads from. */
export function destinationsOf({ conf, pods }: RenderedWorkload): Destination[] {
  const spec = pods[0]?.template.spec;
  /** A variable from a Secret gives no address. */
  const repository = (name: string, otherwise: string): string => {
    const variable = spec?.containers.flatMap(({ env = [] }) => env).find((each) => each.name === name);
    return variable ? (variable.value ?? '') : otherwise;
  };
  const usesCentral =
    conf.has('spark.jars.packages') && !conf.has('spark.jars.ivySettings') && !conf.has('spark.jars.repositories');
  const downloads = [
    ...(usesCentral ? parse(repository('DEFAULT_ARTIFACT_REPOSITORY', MAVEN_CENTRAL), PodRole.LEADER) : []),
    ...(spec?.volumes?.some(({ name }) => name === 'openflow-pip')
      ? parse(repository('PIP_INDEX_URL', 'https://pypi.org'))
      : []),
  ];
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
  return [...named, ...clouds.map(([, host]) => ({ host, port: 443 })), ...downloads];
}

function parse(address: string, role?: PodRole): Destination[] {
  const [, scheme = '', host, port] = /^(?:(?:jdbc:)?(\w+):\/\/)?([-\w.]+)(?::(\d+))?(?:[/?]|$)/.exec(address) ?? [];
  return host && host !== 'localhost' ? [{ host, port: Number(port ?? PORTS[scheme] ?? 443), role }] : [];
}
