import { UNSUPPORTED_BY_ENGINE } from '../core/findings/rules';
import * as is from '../core/props/validators';
import { CONNECTORS } from '../spark/connectors';
import {
  Connection,
  CONNECTION_PROPS,
  prefixed,
  type ConnectionKind,
  type ConnectionProps,
  type Settings,
} from './connection';
import { identityToken } from './web-identity';

export interface AzureProps extends ConnectionProps {
  /** The managed identity or the application that has a federated credential for the pods' ServiceAccount. */
  readonly clientId: string;
  /** Its Microsoft Entra tenant. */
  readonly tenantId: string;
}

const [TOKEN_DIR, TOKEN] = ['/var/run/secrets/azure/tokens', 'azure-identity-token'];

function access({ clientId, tenantId }: AzureProps): Settings {
  const tokenFile = `${TOKEN_DIR}/${TOKEN}`;
  return {
    conf: prefixed('spark.hadoop.fs.azure.account.', {
      'auth.type': 'OAuth',
      'oauth.provider.type': 'org.apache.hadoop.fs.azurebfs.oauth2.WorkloadIdentityTokenProvider',
      'oauth2.client.id': clientId,
      'oauth2.msi.tenant': tenantId,
      'oauth2.token.file': tokenFile,
    }),
    env: { AZURE_CLIENT_ID: clientId, AZURE_TENANT_ID: tenantId, AZURE_FEDERATED_TOKEN_FILE: tokenFile },
    volumes: { [TOKEN]: identityToken(TOKEN_DIR, TOKEN, 'api://AzureADTokenExchange') },
  };
}

const KIND: ConnectionKind<AzureProps> = {
  title: 'Azure',
  isStore: true,
  slot: () => 'connection to Azure Storage',
  shape: is.struct<AzureProps>(
    { ...CONNECTION_PROPS, clientId: is.nonEmptyString, tenantId: is.nonEmptyString },
    'clientId',
    'tenantId',
  ),
  spark(props, { hadoop }, { report }) {
    if (!props.inImage && /^3\.([0-3]\.|4\.0\b)/.test(hadoop ?? '')) {
      const cause = `Azure's workload identity needs Hadoop 3.4.1 or later, and the image has ${hadoop}.`;
      report(UNSUPPORTED_BY_ENGINE, cause, 'Use Spark 4, or give a storage key in hadoop.conf with Value.fromSecret.');
    }
    return { ...access(props), connectors: [CONNECTORS.azure] };
  },
};

/**
 * Azure Data Lake Storage, for `abfss://` paths, under Microsoft Entra's workload identity. It is for Spark 4: the
 * Hadoop in Spark 3 and in Flink's plugins is too old. It is checked for structure alone, and has not run.
 */
export class Azure extends Connection {
  constructor(props: AzureProps) {
    super(KIND, props);
  }
}
