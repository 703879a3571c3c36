import { nearest } from '../../core/findings/suggest';
import { CliError } from '../errors';
import { SWITCH, TEXT, type Flags } from '../flags';
import { KubernetesClient } from '../kubernetes/client';
import { KUBECONFIG_FLAGS, nameIn, secondsIn } from '../kubernetes/flag-values';
import type { Terminal } from '../terminal';
import { findRuns } from './find';
import { uidOf, type Run } from './model';
import { matches, namesOf, parsePattern, type Pattern } from './names';

export const SELECT_FLAGS = {
  ...KUBECONFIG_FLAGS,
  'all-namespaces': { ...SWITCH, short: 'A' },
  'request-timeout': TEXT,
} as const;

export interface Selection {
  readonly client: KubernetesClient;
  readonly patterns: readonly Pattern[];
  readonly runs: readonly Run[];
  /** Where a name without a namespace was looked for, in words. */
  readonly where: string;
  /** A name fits in several namespaces, and nobody asked for all of them. */
  readonly ambiguous?: Pattern;
  /** What could not be seen. */
  readonly notes: Set<string>;
}

const inWords = (namespace: string | undefined): string => (namespace ? `the namespace ${namespace}` : 'any namespace');

function noMatch(pattern: Pattern, namespace: string | undefined, runs: readonly Run[], notes: Set<string>): CliError {
  const meant = nearest(pattern.glob, runs.flatMap(namesOf));
  const fix = meant ? `Did you mean ${meant}?` : 'List the runs with "openflow status -A".';
  const cause = `no workload, run or leader pod of cdk8s-openflow in ${inWords(namespace)} has such a name`;
  return new CliError(pattern.text, cause, [fix, ...notes].join(' '));
}

/** Connects, and finds the runs that the operands name; with none, all. Every name must match. */
export async function select(
  flags: Flags<keyof typeof SELECT_FLAGS>,
  permissions: string,
  terminal: Terminal,
): Promise<Selection> {
  const patterns = flags.operands.map(parsePattern);
  const [flagged, everywhere] = [nameIn(flags, 'namespace'), flags.has('all-namespaces')];
  if (flagged && everywhere) throw new CliError('--all-namespaces', '--namespace is given too', 'Give one of the two.');
  const client = await KubernetesClient.connect(
    {
      kubeconfig: flags.get('kubeconfig'),
      context: flags.get('context'),
      timeoutSeconds: secondsIn(flags, 'request-timeout') ?? 30,
      timeoutFlag: '--request-timeout',
      accessFix: `Log in as a user who may ${permissions}, or name your namespace with --namespace.`,
    },
    terminal,
  );
  // As with spark-submit, a context without a namespace means all of them.
  const usual = everywhere ? undefined : (flagged ?? client.access.namespace);
  const notes = new Set<string>();
  const listed = new Map<string | undefined, Run[]>();
  const chosen = new Map<string, Run>();
  let ambiguous: Pattern | undefined;
  for (const pattern of patterns.length > 0 ? patterns : [undefined]) {
    const namespace = pattern?.namespace ?? usual;
    const all = listed.get(namespace) ?? (await findRuns(client, { namespace }, notes));
    listed.set(namespace, all);
    const own = all.filter((run) => !pattern || matches(pattern, run));
    if (pattern && own.length === 0) throw noMatch(pattern, namespace, all, notes);
    if (!everywhere && own.some((run) => run.namespace !== own[0]?.namespace)) ambiguous ??= pattern;
    for (const run of own) chosen.set(uidOf(run.object), run);
  }
  return { client, patterns, runs: [...chosen.values()], where: inWords(usual), ambiguous, notes };
}
