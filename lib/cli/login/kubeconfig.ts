import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import type * as Yaml from 'yaml';
import { decodeSettings } from '../../core/files/decode';
import { isPlainObject } from '../../core/util/json';
import { CliError } from '../errors';
import type { Terminal } from '../terminal';

export interface KubeconfigChoice {
  readonly kubeconfig?: string;
  readonly context?: string;
}

/** Such a field names a file, and the one with `-data` holds its content. */
type Pem<Field extends string> = Readonly<Partial<Record<Field | `${Field}-data`, string>>>;

export interface Cluster extends Pem<'certificate-authority'> {
  readonly server?: string;
  readonly 'tls-server-name'?: string;
  readonly 'insecure-skip-tls-verify'?: boolean;
  readonly 'proxy-url'?: string;
  readonly 'disable-compression'?: boolean;
  readonly extensions?: readonly { name: string; extension: unknown }[];
}

export interface Plugin {
  readonly apiVersion?: string;
  readonly command?: string;
  readonly args?: readonly string[];
  readonly env?: readonly { name: string; value: string }[];
  readonly installHint?: string;
  readonly provideClusterInfo?: boolean;
  readonly interactiveMode?: string;
}

export interface User extends Pem<'client-certificate' | 'client-key'> {
  readonly token?: string;
  readonly tokenFile?: string;
  /** How Kubernetes' JavaScript client spells it. */
  readonly 'token-file'?: string;
  readonly username?: string;
  readonly password?: string;
  readonly exec?: Plugin;
  readonly 'auth-provider'?: { name?: string; config?: Readonly<Record<string, string | undefined>> };
  readonly as?: string;
  readonly 'as-uid'?: string;
  readonly 'as-groups'?: readonly string[];
  readonly 'as-user-extra'?: Readonly<Record<string, string[]>>;
}

export interface Entry<Fields> {
  readonly name: string;
  readonly fields: Fields;
  /** The kubeconfig that defines it. Its paths are relative to that. */
  readonly file: string;
}

export interface Context {
  readonly name: string;
  /** What messages call it. */
  readonly place: string;
  readonly namespace?: string;
  readonly cluster: Entry<Cluster>;
  readonly user: Entry<User>;
}

type Config = Readonly<Record<string, unknown>>;

const POD_ACCOUNT = '/var/run/secrets/kubernetes.io/serviceaccount';
const POD_CONTEXT = 'inClusterContext';
export const CHECK_FIX = 'Check it with "kubectl config view".';

export function readBytes(place: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    // Such a long name is a token or a key in the wrong field.
    const shown = path.length > 250 ? 'a file that it names' : path;
    throw new CliError(place, `cannot open ${shown} (${(error as NodeJS.ErrnoException).code})`, CHECK_FIX);
  }
}

export const pathIn = ({ file }: Entry<unknown>, path: string): string => resolve(dirname(file), path);

export function pemOf<Field extends string>(
  place: string,
  entry: Entry<Pem<NoInfer<Field>>>,
  field: Field,
): Buffer | undefined {
  const [path, data] = [entry.fields[field], entry.fields[`${field}-data`]];
  return path ? readBytes(place, pathIn(entry, path)) : data ? Buffer.from(data, 'base64') : undefined;
}

/** A service reads the same file for each launch, and parsing is the slow part. */
let last: { bytes: Buffer; config: Config } | undefined;

function parse(file: string): Config {
  const place = `kubeconfig ${file}`;
  const bytes = readBytes(place, file);
  if (last?.bytes.equals(bytes)) return last.config;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Commands that read no kubeconfig do not load it.
  const yaml = require('yaml') as typeof Yaml;
  let config: unknown;
  try {
    // The parser's warnings and errors quote the file, and so its tokens.
    config = yaml.parse(decodeSettings(bytes), { logLevel: 'error', merge: true }) ?? {};
  } catch (error) {
    const line = (error as Yaml.YAMLError).linePos?.[0].line;
    throw new CliError(place, `it is not valid YAML${line ? ` at line ${line}` : ''}`, CHECK_FIX);
  }
  if (!isPlainObject(config)) throw new CliError(place, 'it is not valid', CHECK_FIX);
  last = { bytes, config };
  return config;
}

function podContext(env: Terminal['env']): Context | undefined {
  const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port } = env;
  const [file, namespaceFile] = [`${POD_ACCOUNT}/token`, `${POD_ACCOUNT}/namespace`];
  if (!host || !port || !existsSync(file)) return undefined;
  const server = `https://${host.includes(':') ? `[${host}]` : host}:${port}`;
  return {
    name: POD_CONTEXT,
    place: "the pod's ServiceAccount",
    namespace: env.POD_NAMESPACE || (existsSync(namespaceFile) ? readFileSync(namespaceFile, 'utf8').trim() : ''),
    cluster: { name: '', file, fields: { server, 'certificate-authority': 'ca.crt' } },
    user: { name: '', file, fields: { tokenFile: file } },
  };
}

/** The context that kubectl would use. Of several files, the first that has an entry of some name gives all of it. */
export function findContext(choice: KubeconfigChoice, env: Terminal['env']): Context {
  const place = choice.kubeconfig === undefined ? 'kubeconfig' : `kubeconfig ${choice.kubeconfig}`;
  const usual = env.KUBECONFIG ? env.KUBECONFIG.split(delimiter) : [join(homedir(), '.kube', 'config')];
  const files = choice.kubeconfig === undefined ? usual.filter(existsSync) : [choice.kubeconfig];
  const configs = files.map((file) => ({ file, config: parse(file) }));
  const entries = <Fields>(section: string): Entry<Fields>[] =>
    configs.flatMap(({ file, config }) => {
      const list = config[`${section}s`] ?? [];
      if (!Array.isArray(list) || !list.every(isPlainObject))
        throw new CliError(`kubeconfig ${file}`, `its ${section}s are not a list of named entries`, CHECK_FIX);
      return list.map((entry) => ({ name: entry.name as string, fields: (entry[section] ?? {}) as Fields, file }));
    });

  const name = choice.context ?? configs.map(({ config }) => config['current-context'] as string).find(Boolean);
  const pod = (name ?? POD_CONTEXT) === POD_CONTEXT && podContext(env);
  if (pod) return pod;
  if (files.length === 0) {
    throw env.KUBECONFIG
      ? new CliError('KUBECONFIG', 'it names no file that exists', 'Correct it, or unset it.')
      : new CliError(place, 'none was found', 'Pass --kubeconfig, or set KUBECONFIG.');
  }

  const contexts = entries<{ cluster?: string; user?: string; namespace?: string }>('context');
  const names = name && contexts.find((each) => each.name === name)?.fields;
  if (!names) {
    const known = [...new Set(contexts.map((each) => each.name))].join(', ');
    const cause = name ? `it has no context "${name}"` : 'it has no current context';
    throw new CliError(place, cause, known ? `Pass --context with one of: ${known}.` : 'Add one.');
  }
  const cluster = entries<Cluster>('cluster').find((each) => each.name === names.cluster);
  if (!cluster) {
    const cause = `the context "${name}" names a cluster that is not defined`;
    throw new CliError(place, cause, 'Give it one of those from "kubectl config get-clusters".');
  }
  const user = entries<User>('user').find((each) => each.name === names.user) ?? { name: '', file: '', fields: {} };
  return { name, place: `${place}, context "${name}"`, namespace: names.namespace, cluster, user };
}
