import { run, type CommandOptions, type CommandResult } from './command';
import { kubeconfigPath, programPath } from './context';
import { noteMadeNamespaces } from './made-namespaces';

export type KubectlOptions = Pick<CommandOptions, 'input' | 'allowFailure' | 'env'>;

/** Runs kubectl as the cluster's administrator. A failure throws, with its stderr, unless it is allowed. */
export async function kubectl(args: readonly string[], options: KubectlOptions = {}): Promise<CommandResult> {
  const env = { KUBECONFIG: kubeconfigPath(), ...options.env };
  const result = await run(programPath('kubectl'), args, { ...options, env });
  noteMadeNamespaces(result.stdout);
  return result;
}

/** `kubectl get ARGS -o json`, parsed. */
export async function getJson<T = any>(args: readonly string[]): Promise<T> {
  const { stdout } = await kubectl(['get', ...args, '-o', 'json']);
  return JSON.parse(stdout) as T;
}

/** `kubectl apply` on one object, several, or YAML text. */
export function apply(objectsOrYaml: string | object | readonly object[]): Promise<CommandResult> {
  const input =
    typeof objectsOrYaml === 'string'
      ? objectsOrYaml
      : JSON.stringify({ apiVersion: 'v1', kind: 'List', items: [objectsOrYaml].flat() });
  return kubectl(['apply', '-f', '-'], { input });
}
