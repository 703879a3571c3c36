import type { RequestOptions } from 'node:https';
import { CliError } from './errors';
import { newKubeConfig, type KubeConfig } from './kubeconfig-library';

export interface KubeconfigChoice {
  readonly kubeconfig?: string;
  readonly context?: string;
  readonly timeoutSeconds: number;
}

/** What the client invents, with a server on localhost, when it finds no configuration. */
const INVENTED_CONTEXT = 'loaded-context';

// The client's messages quote the kubeconfig or a plugin's output, tokens included, so only a file error is passed on.
function fileProblem(error: unknown): string | undefined {
  const { code, path } = (error ?? {}) as NodeJS.ErrnoException;
  return code && path ? `cannot open ${path} (${code})` : undefined;
}

/** The API server's address and credentials, found as kubectl finds them. */
export async function apiAccess(choice: KubeconfigChoice): Promise<{ url: URL; options: RequestOptions }> {
  const place = choice.kubeconfig === undefined ? 'kubeconfig' : `kubeconfig ${choice.kubeconfig}`;
  const config = await newKubeConfig();
  try {
    if (choice.kubeconfig === undefined) config.loadFromDefault();
    else config.loadFromFile(choice.kubeconfig);
  } catch (error) {
    throw new CliError(place, fileProblem(error) ?? 'it is not valid', 'Check it with "kubectl config view".');
  }
  if (choice.kubeconfig === undefined && config.getCurrentContext() === INVENTED_CONTEXT) {
    throw new CliError(place, 'none was found', 'Pass --kubeconfig or --prometheus, or set KUBECONFIG.');
  }

  const context = choice.context ?? config.getCurrentContext();
  const known = config.getContexts().map(({ name }) => name);
  if (!known.includes(context)) {
    const cause = context ? `it has no context "${context}"` : 'it has no current context';
    throw new CliError(place, cause, known.length ? `Pass --context with one of: ${known.join(', ')}.` : 'Add one.');
  }
  config.setCurrentContext(context);

  const cluster = config.getCurrentCluster();
  if (!cluster || !/^https?:\/\//.test(cluster.server) || !URL.canParse(cluster.server)) {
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
  return { url, options: await credentials(config, `${place}, context "${context}"`, choice.timeoutSeconds) };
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
        (error: unknown) => fail(fileProblem(error) ?? 'its credentials could not be obtained'),
      )
      .finally(() => clearTimeout(timer));
  });
}
