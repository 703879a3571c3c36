import { Labels } from '../../core/model/labels';
import type { ParameterValues } from '../../core/model/launch-contract';
import { sum } from '../../core/util/collections';
import { isRunning, mainStatus } from '../kubernetes/pods';
import { columns, painted, printable } from '../terminal';
import type { RunFinding } from './explain/finding';
import { labelOf, nameOf, type Run } from './model';
import { isLaunched, pairsOf, parametersOf } from './parameters';
import { isLive, stateOf, type State } from './state';

export interface RunReport {
  readonly namespace: string;
  readonly name: string;
  readonly kind: Run['kind'];
  readonly workload: string;
  readonly cluster: string | null;
  readonly engine: string;
  readonly state: State;
  /** Whether a launcher made it, and not a deploy or a schedule. */
  readonly launched: boolean;
  readonly parameters: ParameterValues;
  readonly created: string | null;
  /** How often a leader was started, or asked for. */
  readonly attempts: number;
  /** The newest leader pod. */
  readonly leader: string | null;
  readonly workers: { readonly running: number; readonly pending: number };
  readonly problems: readonly RunFinding[];
}

const STYLES: Partial<Record<State, Parameters<typeof painted>[1]>> = {
  Running: 'green',
  Succeeded: 'green',
  Failed: 'red',
  Killed: 'red',
  Deleted: 'red',
  Queued: 'yellow',
  Pending: 'yellow',
  Restarting: 'yellow',
};

function attemptsOf(run: Run): number {
  if (run.kind !== 'Job')
    return run.leaders.length && 1 + sum(run.leaders.map((pod) => mainStatus(pod)?.restartCount ?? 0));
  const { failed = 0, active = 0, succeeded = 0 } = run.object.status ?? {};
  return Math.max(run.leaders.length, failed + active + succeeded);
}

export function reportOf(run: Run, problems: readonly RunFinding[]): RunReport {
  const { namespace, name, kind, workload, engine, object } = run;
  const live = run.workers.filter(isLive);
  const running = live.filter(isRunning).length;
  return {
    ...{ namespace, name, kind, workload, cluster: labelOf(object, Labels.CLUSTER) ?? null, engine },
    state: stateOf(run),
    launched: isLaunched(object),
    parameters: parametersOf(run),
    created: object.metadata?.creationTimestamp ?? null,
    attempts: attemptsOf(run),
    leader: run.leaders.map(nameOf).at(-1) ?? null,
    workers: { running, pending: live.length - running },
    problems,
  };
}

function age(created: string | null): string {
  const seconds = Math.max(0, (Date.now() - Date.parse(created ?? '')) / 1000);
  if (Number.isNaN(seconds)) return '-';
  const units = Object.entries({ d: 86400, h: 3600, m: 60 });
  const [unit, size] = units.find(([, each]) => seconds >= 2 * each) ?? ['s', 1];
  return `${Math.floor(seconds / size)}${unit}`;
}

/** A text parameter can be of any length. --json has all of it. */
const shortened = (pair: string): string => (pair.length > 60 ? `${pair.slice(0, 59)}…` : pair);

export function formatFinding({ cause, fix }: RunFinding, colour: boolean | undefined): string {
  return `  ${printable(cause)}\n    ${painted('Fix:', 'bold', colour)} ${printable(fix)}`;
}

export function formatReports(reports: readonly RunReport[], colour: boolean | undefined): string {
  const anyParameters = reports.some(({ parameters }) => Object.keys(parameters).length > 0);
  const [header = '', ...rows] = columns([
    ['NAMESPACE', 'NAME', 'KIND', 'STATE', 'ATTEMPTS', 'WORKERS', 'AGE', anyParameters ? 'PARAMETERS' : ''],
    ...reports.map(({ namespace, name, kind, state, attempts, workers: { running, pending }, created, parameters }) => [
      ...[namespace, name, kind, state, `${attempts || '-'}`],
      running + pending > 0 ? `${running}/${running + pending}` : '-',
      age(created),
      pairsOf(parameters).map(shortened).join(' '),
    ]),
  ]).split('\n');
  // After the layout, which would count the escape sequences. Names are in lower case, so none is taken for a state.
  const table = reports.map(({ state, problems }, at) => {
    const style = state === 'Running' && problems.length > 0 ? 'yellow' : STYLES[state];
    return rows[at]?.replace(state, style ? painted(state, style, colour) : state);
  });
  const details = reports
    .filter(({ problems }) => problems.length > 0)
    .map(({ namespace, name, problems }) =>
      [
        painted(printable(`${namespace}:${name}`), 'bold', colour),
        ...problems.map((each) => formatFinding(each, colour)),
      ].join('\n'),
    );
  return [[header, ...table].join('\n'), ...details].join('\n\n');
}
