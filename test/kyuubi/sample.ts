import {
  DeployMode,
  KyuubiAuthentication,
  KyuubiDiscovery,
  KyuubiMetadataStore,
  KyuubiServer,
  ShareLevel,
  Value,
  type KyuubiServerProps,
  type OpenflowClusterProps,
} from 'cdk8s-openflow';
import { parse } from 'dot-properties';
import { all, newCluster, only } from '../support/sample';

export type Props = Partial<KyuubiServerProps>;

export const SECRET = Value.fromSecret('db', 'password');
export const DATABASE = { url: 'jdbc:postgresql://db/kyuubi', user: 'kyuubi', password: SECRET };
export const ZOOKEEPER = KyuubiDiscovery.zooKeeper({ addresses: ['zk-0:2181', 'zk-1:2181'] });
export const REPLICATED = { replicas: 2, discovery: ZOOKEEPER, metadataStore: KyuubiMetadataStore.postgres(DATABASE) };
export const CLIENT = { deployMode: DeployMode.CLIENT, shareLevel: ShareLevel.SERVER };
/** Which may have any connector. */
export const OWN_IMAGES = { image: 'example.com/kyuubi:1.12.0', engines: { image: 'example.com/spark:3.5.8' } };
export const ROLLING = 'hdfs://nn/spark-upload-{{YEAR}}{{MONTH}}';

export const sqlCluster = (props: OpenflowClusterProps = {}) => newCluster({ image: 'apache/spark:3.5.8', ...props });

export function newServer(props: Props = {}, cluster = sqlCluster()): KyuubiServer {
  return new KyuubiServer(cluster, 'Sql', {
    image: 'apache/kyuubi:1.12.0-spark',
    engineJar: 'local:///opt/kyuubi/engine.jar',
    authentication: KyuubiAuthentication.ldap({ url: 'ldaps://ldap' }),
    ...props,
  });
}

export const named = (server: KyuubiServer, kind: string, name: string): any =>
  all(server, kind).find(({ metadata }) => metadata.name === name);
export const serverPodOf = (server: KyuubiServer): any => only(server, 'StatefulSet').spec.template;
export const filesOf = (server: KyuubiServer): any =>
  all(server, 'ConfigMap').find(({ data }) => data['kyuubi-defaults.conf']).data;
export const confOf = (server: KyuubiServer): any => parse(filesOf(server)['kyuubi-defaults.conf']);
export const sparkConfOf = (server: KyuubiServer): any => parse(server.engines.files['spark-defaults.conf']!);
export const templateOf = (server: KyuubiServer, role: string): any =>
  JSON.parse(server.engines.files[`${role}-pod.json`]!);
export const verbsOf = (server: KyuubiServer, role: string): any =>
  Object.fromEntries(named(server, 'Role', role).rules.map(({ resources, verbs }: any) => [resources[0], verbs]));
