import { readFileSync } from 'node:fs';
import type { RequestOptions } from 'node:https';
import { dirname, resolve } from 'node:path';
import { decodeSettings } from '../core/files/decode';

export interface ApiAccess {
  readonly url: URL;
  readonly options: RequestOptions;
  readonly context: string;
  /** The context's namespace, if it has one. */
  readonly namespace?: string;
}

type Section = 'context' | 'cluster' | 'user';
type Fields = Readonly<Record<string, string | undefined>>;
type Entry = { readonly name: string } & Partial<Record<Section, Fields>>;
type Config = { readonly 'current-context'?: string } & Partial<Record<`${Section}s`, Entry[]>>;

const PLAIN_FIELD = /^(server|token|extensions|(certificate-authority|client-certificate|client-key)(-data)?)$/;

function parse(file: string): Config {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Commands that read no kubeconfig do not load it.
  const yaml = require('yaml') as { parse(text: string, options: object): Config | null };
  // A warning would quote the file, and so its tokens.
  return yaml.parse(decodeSettings(readFileSync(file)), { logLevel: 'error', merge: true }) ?? {};
}

function read(files: readonly string[], chosen: string | undefined): ApiAccess | undefined {
  const configs = files.map(parse);
  const find = (section: Section, name: string | undefined): { fields: Fields; folder: string } | undefined =>
    configs.flatMap((config, at) => {
      const fields = config[`${section}s`]?.find((entry) => entry.name === name)?.[section];
      return fields ? { fields, folder: dirname(files[at] ?? '') } : [];
    })[0];
  const context = chosen ?? configs.map((config) => config['current-context']).find(Boolean);
  const names = find('context', context)?.fields;
  const [cluster, user] = [find('cluster', names?.cluster), find('user', names?.user)];
  if (!context || !user || !cluster?.fields.server?.startsWith('https://')) return undefined;
  if (!Object.keys({ ...cluster.fields, ...user.fields }).every((field) => PLAIN_FIELD.test(field))) return undefined;

  const pem = ({ fields, folder }: typeof user, field: string): Buffer | undefined => {
    const [file, data] = [fields[field], fields[`${field}-data`]];
    return file ? readFileSync(resolve(folder, file)) : data ? Buffer.from(data, 'base64') : undefined;
  };
  const options = {
    ca: pem(cluster, 'certificate-authority'),
    cert: pem(user, 'client-certificate'),
    key: pem(user, 'client-key'),
    headers: user.fields.token ? { Authorization: `Bearer ${user.fields.token}` } : {},
  };
  return { url: new URL(cluster.fields.server), options, context, namespace: names?.namespace || undefined };
}

/**
 * The access of a context that has only a token or certificates. Kubernetes' client library takes several times as long
 * to load as a launch takes, so it is kept for all else, which gives undefined here: plugins, proxies and mistakes.
 */
export function plainAccess(files: readonly string[], context: string | undefined): ApiAccess | undefined {
  try {
    return read(files, context);
  } catch {
    return undefined;
  }
}
