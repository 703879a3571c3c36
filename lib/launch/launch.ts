import { CliError } from '../cli/errors';
import { KubernetesClient } from '../cli/kubernetes/client';
import { ACCESS_FIX, Launcher } from '../cli/launching/launcher';
import { ParameterError } from '../cli/launching/parameter-error';
import { resultOf } from '../cli/launching/result';
import { Template } from '../cli/launching/template';
import { runOf } from '../cli/runs/find';
import { nearest } from '../core/findings/suggest';
import type { ParameterValues } from '../core/model/launch-contract';
import { isPlainObject } from '../core/util/json';
import type { LaunchedRun, LaunchOptions, RunResult } from './types';

const REQUEST_SECONDS = 30;

const TYPES: Readonly<Record<keyof LaunchOptions, string>> = {
  ...{ workload: 'string', namespace: 'string', parameters: 'object', again: 'boolean' },
  ...{ kubeconfig: 'string', context: 'string', signal: 'object', log: 'function' },
};

/** Options often come from a request or from JavaScript, where no compiler has seen them. */
function check(options: LaunchOptions): void {
  if (!options?.workload) throw new CliError('launch', 'workload is missing', "Give it, as in { workload: 'rollup' }.");
  for (const [key, value] of Object.entries(options).filter(([, each]) => each !== undefined)) {
    if (!Object.hasOwn(TYPES, key)) {
      const meant = nearest(key, Object.keys(TYPES));
      const fix = meant ? `Did you mean ${meant}?` : `Give only ${Object.keys(TYPES).join(', ')}.`;
      throw new CliError('launch', `there is no option ${key}`, fix);
    }
    const type = TYPES[key as keyof LaunchOptions];
    if (typeof value !== type || value === '' || (key === 'parameters' && !isPlainObject(value)))
      throw new CliError('launch', `${key} is empty or has the wrong type`, `Give a value of the type ${type}.`);
  }
}

function asStrings({ workload, parameters = {} }: LaunchOptions): ParameterValues {
  return Object.fromEntries(
    Object.entries(parameters).map(([name, value]) => {
      if (typeof value === 'string' || Number.isFinite(value)) return [name, String(value)];
      const cause = `the parameter ${name} is neither a string nor a number`;
      throw new ParameterError(name, `${workload}: ${cause}. Give one of those, and a date as '2026-01-31'.`);
    }),
  );
}

/**
 * Launches a deployed job, as `openflow run` does, and resolves once its Job exists. If a run with the same values exists,
 * it attaches to that, so it is safe to call again. It needs the permissions of a `JobLauncher`.
 * @throws ParameterError - for a missing, unknown or ill-typed parameter, before anything is created.
 */
export async function launch(options: LaunchOptions): Promise<LaunchedRun> {
  check(options);
  const given = asStrings(options);
  const { kubeconfig, context, log = () => {}, signal = new AbortController().signal } = options;
  const progress = { err: log, signal };
  const abortable = <T>(work: Promise<T>): Promise<T> => work.finally(() => signal.throwIfAborted());

  const start = async (): Promise<LaunchedRun> => {
    const client = await KubernetesClient.connect(
      { kubeconfig, context, timeoutSeconds: REQUEST_SECONDS, timeoutFlag: null, accessFix: ACCESS_FIX },
      { env: process.env, ...progress },
    );
    const template = await Template.read(client, options.workload, options.namespace);
    const parameters = template.resolve(given, (name) => `parameters.${name}`);
    const { action, job } = await new Launcher(client, template, progress).launch(parameters, options.again);
    const run = runOf({ kind: 'Job', object: job });
    const wait = async (): Promise<RunResult> => {
      const { state, attempts, problems } = await abortable(resultOf(client, run, progress));
      return { state: state as RunResult['state'], attempts, problems };
    };
    return { namespace: run.namespace, name: run.name, parameters, action, wait };
  };
  return abortable(start());
}
