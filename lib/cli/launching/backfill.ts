import type { Job } from 'kubernetes-types/batch/v1';
import type { ParameterValues } from '../../core/model/launch-contract';
import { sameData } from '../../core/util/json';
import { ExitCode } from '../errors';
import { matching } from '../kubernetes/flag-values';
import { Evidence } from '../runs/explain/evidence';
import { findRuns, refresh, runOf } from '../runs/find';
import { listed } from '../runs/log-source';
import { idOf, nameOf, type Run } from '../runs/model';
import { Narrator } from '../runs/narrator';
import { isLaunched, isScheduled, valuesOf } from '../runs/parameters';
import { keepTrying } from '../runs/patience';
import { formatReports, reportOf, type RunReport } from '../runs/report';
import { stateOf } from '../runs/state';
import { explained } from '../runs/wait';
import { printable, type Terminal } from '../terminal';
import { dateRange, type DateRange } from './date-range';
import type { RunFlags } from './flags';
import { hasFinished, isBeingDeleted, type Launch, type Launcher } from './launcher';
import { starvationWarning } from './starvation';

type JobRun = Extract<Run, { kind: 'Job' }>;

/** One date of the range. */
interface Day {
  readonly date: string;
  action: Launch['action'];
  /** Absent until it is launched. */
  run?: Run;
  /** Absent until it has ended. */
  result?: RunReport;
}

/**
 * Runs a range of dates, so many at a time. Its only record is the Jobs in the cluster, which is why another process
 * can go on where this one stopped.
 */
class Backfill {
  readonly days: Day[];
  readonly notes = new Set<string>();
  /** The runs that take up a place: those that may still have a driver, whichever process launched them. */
  private active: JobRun[];
  private readonly doomed: JobRun[];

  /** @param redo - Whether an existing run of the range is started afresh. */
  constructor(
    private readonly launcher: Launcher,
    private readonly range: DateRange,
    existing: readonly Run[],
    redo: (run: Run) => boolean,
    private readonly terminal: Terminal,
  ) {
    const byDate = new Map<string, JobRun[]>(range.dates.map((date) => [date, []]));
    // A scheduled run that has failed is why a date is backfilled.
    const standsForItsDate = (run: JobRun): boolean =>
      isScheduled(run.object) &&
      byDate.has(this.dateOf(run.object)) &&
      (!hasFinished(run.object) || stateOf(run) === 'Succeeded');
    const series = existing
      .filter((run) => run.kind === 'Job')
      .filter((run) => isLaunched(run.object) || standsForItsDate(run))
      .filter(({ object }) => sameData(valuesOf(object), range.valuesFor(this.dateOf(object))));
    for (const run of series) byDate.get(this.dateOf(run.object))?.push(run);
    this.doomed = [...byDate.values()].flat().filter(redo);
    this.active = series.filter(({ object }) => !hasFinished(object));
    this.days = [...byDate].map(([date, runs]) => {
      const kept = runs.filter((run) => !redo(run) && !isBeingDeleted(run.object));
      const run =
        kept.find(({ object }) => !hasFinished(object)) ?? kept.find(({ object }) => isLaunched(object)) ?? kept[0];
      return { date, run, action: run ? 'attached' : runs.some(redo) ? 'replaced' : 'created' };
    });
  }

  /** What it finds and what it will do, with any warning. */
  async plan(parallel: number): Promise<string[]> {
    const { client, template } = this.launcher;
    const count = (...states: string[]): number =>
      this.days.filter(({ run }) => run && states.includes(stateOf(run))).length;
    const [done, failed, waiting] = [count('Succeeded'), count('Failed', 'Killed'), this.waiting().length];
    const found = [
      done > 0 && `${done} succeeded earlier`,
      failed > 0 && `${failed} failed earlier (left alone without --retry-failed)`,
      this.active.length > 0 && `${this.active.length} still active (${listed(this.active.map(({ name }) => name))})`,
      `${waiting} to launch${this.doomed.length > 0 ? ` (${this.doomed.length} afresh)` : ''}, ${parallel} at a time`,
    ];
    const { dates, over, valuesFor } = this.range;
    const drivers = Math.min(parallel, waiting && waiting + this.active.length);
    const pods = this.active.flatMap(({ leaders, workers }) => [...leaders, ...workers]);
    const warning = await starvationWarning(client, template.jobFor(valuesFor(dates[0] ?? '')), drivers, pods);
    const title = `${template.id}, ${over} from ${dates[0]} to ${dates.at(-1)}`;
    return [`${title}: ${found.filter(Boolean).join(', ')}.`, ...(warning ? [warning] : [])];
  }

  async run(parallel: number): Promise<void> {
    const { client } = this.launcher;
    // All at once, so that what is left after an interruption needs no flag to be resumed.
    await this.launcher.discard(this.doomed.map(({ object }) => object));
    if (this.doomed.length > 0)
      this.terminal.err(`Deleted the earlier runs: ${listed(this.doomed.map(({ name }) => name))}.`);
    const evidence = new Evidence(client, this.notes);
    for (const day of this.days) {
      if (day.run && !this.active.includes(day.run as JobRun))
        day.result = await explained({ run: day.run, deleted: false }, evidence);
    }
    const narrator = new Narrator(client, this.terminal, 'problems');
    await keepTrying(client, this.terminal, async () => {
      for (const run of this.active) await this.check(run);
      for (const day of this.waiting()) if (this.active.length < parallel) await this.start(day);
      if (this.days.every(({ result }) => result)) return true;
      if (narrator.isDue()) await narrator.tell((await refresh(client, this.active)).flatMap((run) => run ?? []));
      return undefined;
    });
  }

  /** A date that is not launched has the report that its Job would start with. */
  reports(): (RunReport & Pick<Launch, 'action'>)[] {
    return this.days.map(({ date, action, run, result }) => {
      const planned = (): Run =>
        runOf({ kind: 'Job', object: this.launcher.template.jobFor(this.range.valuesFor(date)) });
      return { ...(result ?? reportOf(run ?? planned(), [])), action };
    });
  }

  private dateOf(job: Job): string {
    return valuesOf(job)[this.range.over] ?? '';
  }

  private waiting(): Day[] {
    return this.days.filter(({ run }) => !run);
  }

  private async start(day: Day): Promise<void> {
    const { action, job } = await this.launcher.launch(this.range.valuesFor(day.date));
    const run = runOf({ kind: 'Job', object: job }) as JobRun;
    this.active = [...this.active.filter(({ name }) => name !== run.name), run];
    Object.assign(day, { run }, action === 'attached' && { action });
    this.say(day, `${action === 'attached' ? 'Attached to' : 'Launched'} ${idOf(run)}`);
  }

  /** Reads one Job, since a list would bring every finished date at each poll. */
  private async check(run: JobRun): Promise<void> {
    const { client } = this.launcher;
    const job = await client.current<Job>('Job', run.object);
    if (job && !hasFinished(job)) return;
    const day = this.days.find((each) => each.run === run);
    if (day) {
      const [now] = job ? await refresh(client, [run]) : [];
      const last = now ?? (job ? runOf({ kind: 'Job', object: job }) : run);
      day.result = await explained({ run: last, deleted: !job }, new Evidence(client, this.notes));
      const ended = this.days.filter(({ result }) => result).length;
      this.say(day, `${day.result.state} as ${nameOf(run.object)}. ${ended} of ${this.days.length} have ended`);
    }
    this.active = this.active.filter((each) => each !== run);
  }

  private say({ date }: Day, text: string): void {
    this.terminal.err(printable(`${date}: ${text}.`));
  }
}

/** `openflow run` with `--from` and `--to`. A date that fails does not hold up the others. */
export async function backfill(
  launcher: Launcher,
  given: ParameterValues,
  flags: RunFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  const { client, template } = launcher;
  const parallel = Number(matching(flags, 'parallel', 'a whole number from 1 to 9999', /^[1-9]\d{0,3}$/) ?? 1);
  const [range, dryRun, json] = [dateRange(flags, template, given), flags.has('dry-run'), flags.has('json')];
  const redo = (run: Run): boolean =>
    flags.has('again') || (flags.has('retry-failed') && ['Failed', 'Killed'].includes(stateOf(run)));
  const existing = await findRuns(client, {
    namespace: template.namespace,
    workloads: [template.name],
    jobsOnly: true,
  });
  const work = new Backfill(launcher, range, existing, redo, terminal);
  for (const line of await work.plan(parallel)) terminal.err(printable(line));
  if (!dryRun) await work.run(parallel);

  const runs = work.reports();
  const failed = dryRun ? [] : runs.filter(({ state }) => state !== 'Succeeded');
  const words = { created: 'would be launched', replaced: 'would be deleted and launched again' };
  if (json) terminal.out(JSON.stringify({ dryRun, runs }, undefined, 2));
  else if (!dryRun) terminal.out(formatReports(runs, terminal.colour?.out));
  else {
    for (const { parameters, name, action, state } of runs)
      terminal.out(
        `${parameters[range.over]}: ${name} ${action === 'attached' ? `exists (${state})` : words[action]}.`,
      );
  }
  for (const note of work.notes) terminal.err(`Note: ${printable(note)}`);
  if (failed.length === 0) return ExitCode.OK;
  const dates = listed(failed.map(({ parameters }) => parameters[range.over] ?? ''));
  const without = flags.has('again') ? ' in place of --again' : '';
  terminal.err(
    `${failed.length} of ${runs.length} dates did not succeed: ${dates}. To run only those again, repeat the command with --retry-failed${without}.`,
  );
  return ExitCode.NOT_MET;
}
