import { groupBy } from '../../core/util/collections';
import { CliError } from '../errors';
import { printable, type Terminal } from '../terminal';
import { explain } from './explain';
import { Evidence } from './explain/evidence';
import { refresh } from './find';
import { idOf, isContinuous, type Run } from './model';
import { namesOf } from './names';
import { keepTrying } from './patience';
import { formatFinding } from './report';
import type { Selection } from './select';
import { isOver, isReady, stateOf } from './state';

/** Explaining reads logs, so it is done far less often than polling. */
const EXPLAIN_EVERY_MS = 20_000;

export interface Awaited {
  /** As it was last seen. */
  readonly run: Run;
  readonly deleted: boolean;
}

/** Undefined while it is open. A stream or a server has no end, so its result is that it is up. */
export function succeeded({ run, deleted }: Awaited): boolean | undefined {
  if (deleted) return false;
  if (isOver(run)) return stateOf(run) === 'Succeeded';
  if (!isContinuous(run)) return undefined;
  const { metadata, spec, status } = run.object;
  // Just after a deploy, the ready leader is still the old one.
  const current = status?.observedGeneration === metadata?.generation && status?.updatedReplicas === spec?.replicas;
  return (current && run.leaders.some(isReady)) || undefined;
}

/** A workload's history does not count: its open runs do, or else its newest, and any that was named in full. */
function runsToAwait({ runs, patterns }: Selection): Run[] {
  const named = (run: Run): boolean =>
    patterns.some(({ glob }) => glob !== run.workload && namesOf(run).includes(glob));
  return groupBy(runs, ({ namespace, workload }) => [namespace, workload]).flatMap((all) => {
    const own = all.filter(({ kind }) => kind !== 'CronJob');
    if (own.length === 0)
      throw new CliError(idOf(all[0]), 'the schedule has no run to wait for', 'Wait once one has started.');
    const open = own.some((run) => !isOver(run));
    return own.filter((run) => named(run) || (open ? !isOver(run) : run === own.at(-1)));
  });
}

/** Polls until every run has a result or the time is up, and tells of changes and troubles on stderr. */
export async function waitForRuns(
  selection: Selection,
  terminal: Terminal,
  timeoutSeconds?: number,
): Promise<Awaited[]> {
  const { client } = selection;
  const all = runsToAwait(selection).map((run) => ({ run, deleted: false }));
  const open = (): typeof all => all.filter((each) => succeeded(each) === undefined);
  const states = new Map<Awaited, string>();
  const told = new Set<string>();
  let explainAt = Date.now();

  const tell = async (): Promise<void> => {
    const explaining = Date.now() >= explainAt;
    if (explaining) explainAt = Date.now() + EXPLAIN_EVERY_MS;
    for (const each of open()) {
      const line = printable(`${idOf(each.run)} is ${stateOf(each.run)}`);
      const findings = explaining ? await explain(each.run, new Evidence(client, new Set())) : [];
      const keyOf = ({ id }: { id: string }): string => `${idOf(each.run)} ${id}`;
      const news = findings.filter((finding) => !told.has(keyOf(finding)));
      if (states.get(each) === line && news.length === 0) continue;
      terminal.err([line, ...news.map((finding) => formatFinding(finding, terminal.colour?.err))].join('\n'));
      states.set(each, line);
      for (const finding of news) told.add(keyOf(finding));
    }
  };
  const poll = async (): Promise<true | undefined> => {
    const waiting = open();
    const now = await refresh(
      client,
      waiting.map(({ run }) => run),
    );
    waiting.forEach((each, at) => Object.assign(each, { run: now[at] ?? each.run, deleted: !now[at] }));
    await tell();
    return open().length === 0 || undefined;
  };
  await keepTrying(client, terminal, poll, timeoutSeconds);
  return all;
}
