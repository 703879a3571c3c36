import type { OpenflowCluster } from '../cluster/openflow-cluster';
import type { DefaultsDate } from '../core/model/dated-defaults';
import type { Distribution } from '../core/props/distribution';
import type { Report } from '../core/findings/finding';
import type { SparkConf } from '../spark/conf/spark-conf';
import type { EngineFacts } from './engines';
import { KEY } from './keys';
import { KyuubiFrontend, type KyuubiServerProps } from './props';

/** Holds SQLite's file and the embedded ZooKeeper's data. */
export const STATE_DIR = '/var/lib/kyuubi';

export const POD_NAME = 'OPENFLOW_POD_NAME';

/** What the parts of one rendering of a server read. */
export interface KyuubiBuild {
  readonly name: string;
  readonly namespace?: string;
  readonly cluster?: OpenflowCluster;
  readonly props: Partial<KyuubiServerProps>;
  /** The props as they were written, with the invalid ones, whose lack is then no second mistake. */
  readonly written: Partial<KyuubiServerProps>;
  readonly inClient: boolean;
  readonly distribution: Distribution;
  readonly defaultsAsOf?: DefaultsDate;
  readonly conf: SparkConf;
  readonly engines: EngineFacts;
  readonly report: Report;
}

export const FRONTENDS: Readonly<Record<string, { name: string; key: string; port: number }>> = {
  [KyuubiFrontend.THRIFT_BINARY]: {
    name: 'thrift-binary',
    key: 'kyuubi.frontend.thrift.binary.bind.port',
    port: 10009,
  },
  [KyuubiFrontend.THRIFT_HTTP]: { name: 'thrift-http', key: 'kyuubi.frontend.thrift.http.bind.port', port: 10010 },
  [KyuubiFrontend.REST]: { name: 'rest', key: 'kyuubi.frontend.rest.bind.port', port: 10099 },
};

/** The name and the port of each frontend that is on. */
export function frontendPorts(conf: SparkConf): [string, number][] {
  return [...new Set(conf.list(KEY.frontends))]
    .flatMap((protocol) => FRONTENDS[protocol] ?? [])
    .map(({ name, key, port }) => [name, conf.number(key) ?? port]);
}

export function isEmbedded(conf: SparkConf): boolean {
  return !conf.has(KEY.addresses) || conf.given(KEY.addresses) === '';
}

export function isSqlite(conf: SparkConf): boolean {
  return (conf.given(KEY.storeType) ?? 'SQLITE') === 'SQLITE';
}

export function hasRest(conf: SparkConf): boolean {
  return conf.list(KEY.frontends).includes(KyuubiFrontend.REST);
}
