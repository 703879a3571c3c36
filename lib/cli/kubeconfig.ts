import { existsSync, readFileSync } from 'node:fs';
import type { RequestOptions } from 'node:https';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { decodeSettings } from '../core/files/decode';
import { CliError } from './errors';
import { newKubeConfig, type KubeConfig } from './kubeconfig-library';
import { plainAccess, type ApiAccess } from './plain-kubeconfig';
import type { Terminal } from './terminal';

export interface KubeconfigChoice {
  readonly kubeconfig?: string;
  readonly context?: string;
  readonly timeoutSeconds: number;
}

/** What the client invents, with a server on localhost, when it finds no configuration. */
const INVENTED_CONTEXT = 'loaded-context';

// The client's messages quote the kubeconfig or a plugin's output, tokens included, so only a file error is passed on.
function fileError(error: unknown): string | undefined {
  const { code, path } = (error ?? {}) as NodeJS.ErrnoException;
  return code && path ? `cannot open ${path} (${code})` : undefined;
}

async function readFile(file: string): Promise<KubeConfig> {
  const config = await newKubeConfig();
  try {
    const text = decodeSettings(readFileSync(file));
    config.loadFromString(text.trim() ? text : '{}');
    config.makePathsAbsolute(dirname(file));
    return config;
  } catch (error) {
    const line = (error as { mark?: { line: number } }).mark?.line;
    const cause = fileError(error) ?? `it is not valid${line === undefined ? '' : ` YAML at line ${line + 1}`}`;
    throw new CliError(`kubeconfig ${file}`, cause, 'Check it with "kubectl config view".');
  }
}

function filesOf(flag: string | undefined, env: Terminal['env']): string[] {
  const usual = env.KUBECONFIG ? env.KUBECONFIG.split(delimiter) : [join(homedir(), '.kube', 'config')];
  return flag === undefined ? usual.filter(existsSync) : [flag];
}

/** In kubectl the first file to set something wins. In the client the last does, which could mean another cluster. */
async function load(files: readonly string[], env: Terminal['env']): Promise<KubeConfig> {
  const parts = await Promise.all(files.map(readFile));
  const config = await newKubeConfig();
  if (parts.length > 0) {
    config.loadFromOptions({
      clusters: parts.flatMap((part) => part.getClusters()),
      users: parts.flatMap((part) => part.getUsers()),
      contexts: parts.flatMap((part) => part.getContexts()),
      currentContext: parts.map((part) => part.getCurrentContext()).find(Boolean) ?? '',
    });
    return config;
  }
  if (env.KUBECONFIG) throw new CliError('KUBECONFIG', 'it names no file that exists', 'Correct it, or unset it.');
  // Inside a pod, this finds its ServiceAccount.
  config.loadFromDefault();
  if (config.getCurrentContext() !== INVENTED_CONTEXT) return config;
  throw new CliError('kubeconfig', 'none was found', 'Pass --kubeconfig, or set KUBECONFIG.');
}

/** The API server's address and credentials, found as kubectl finds them. */
export async function apiAccess(choice: KubeconfigChoice, env: Terminal['env']): Promise<ApiAccess> {
  const place = choice.kubeconfig === undefined ? 'kubeconfig' : `kubeconfig ${choice.kubeconfig}`;
  const files = filesOf(choice.kubeconfig, env);
  const plain = plainAccess(files, choice.context);
  if (plain) return plain;
  const config = await load(files, env);
  const context = choice.context ?? config.getCurrentContext();
  const known = config.getContexts().map(({ name }) => name);
  if (!known.includes(context)) {
    const cause = context ? `it has no context "${context}"` : 'it has no current context';
    throw new CliError(place, cause, known.length ? `Pass --context with one of: ${known.join(', ')}.` : 'Add one.');
  }
  config.setCurrentContext(context);

  const cluster = config.getCurrentCluster();
  if (!cluster) {
    const cause = `the context "${context}" names a cluster that is not defined`;
    throw new CliError(place, cause, 'Give it one of those from "kubectl config get-clusters".');
  }
  if (!/^https?:\/\//.test(cluster.server) || !URL.canParse(cluster.server)) {
    throw new CliError(
      place,
      `the context "${context}" has no server URL`,
      'Set it with "kubectl config set-cluster".',
    );
  }
  const url = new URL(cluster.server);
  if (url.protocol === 'http:' && !cluster.skipTLSVerify) {
    const fix = 'Use https, or allow it with insecure-skip-tls-verify: true.';
    throw new CliError(place, `the context "${context}" uses plain HTTP`, fix);
  }
  const options = await credentials(config, `${place}, context "${context}"`, choice.timeoutSeconds);
  // Node's own agent keeps a connection open for the next request, and the client's does not.
  if (!cluster.proxyUrl) delete options.agent;
  const namespace = config.getContexts().find(({ name }) => name === context)?.namespace || undefined;
  return { url, options, context, namespace };
}

function credentials(config: KubeConfig, place: string, timeoutSeconds: number): Promise<RequestOptions> {
  const options: RequestOptions = {};
  return new Promise((resolve, reject) => {
    const fail = (cause: string): void =>
      reject(new CliError(place, cause, 'Log in again, and check with "kubectl auth whoami".'));
    const timer = setTimeout(() => fail(`no credentials within ${timeoutSeconds}s`), timeoutSeconds * 1000);
    config
      .applyToHTTPSOptions(options)
      .then(
        () => resolve(options),
        (error: unknown) => fail(fileError(error) ?? 'its credentials could not be obtained'),
      )
      .finally(() => clearTimeout(timer));
  });
}
