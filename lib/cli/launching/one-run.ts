import type { ParameterValues } from '../../core/model/launch-contract';
import { ExitCode } from '../errors';
import { runOf } from '../runs/find';
import type { Run } from '../runs/model';
import { isScheduled, titleOf } from '../runs/parameters';
import { formatReports, reportOf } from '../runs/report';
import { isOver, stateOf } from '../runs/state';
import { printable, type Terminal } from '../terminal';
import { asParamFlag, type RunFlags } from './flags';
import type { Launch, Launcher } from './launcher';
import type * as Results from './result';

const WORDS = {
  created: ['would be launched', 'was launched'],
  replaced: ['would be deleted and launched again', 'was launched again'],
} as const;

function sentence(run: Run, action: Launch['action'], dryRun: boolean): string {
  const subject = titleOf(run);
  if (action !== 'attached') return `${subject} ${WORDS[action][dryRun ? 0 : 1]}.`;
  const by = isScheduled(run.object) ? 'started by its schedule' : 'launched earlier';
  const now = isOver(run) ? `has ended (${stateOf(run)})` : 'is still active';
  return `${subject} was ${by} and ${now}, so nothing ${dryRun ? 'would be' : 'was'} created. --again starts it afresh.`;
}

/** `openflow run` without a range of dates. */
export async function runOne(
  launcher: Launcher,
  given: ParameterValues,
  flags: RunFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  const [dryRun, json, following] = [flags.has('dry-run'), flags.has('json'), flags.has('follow')];
  const waiting = following || flags.has('wait');
  const values = launcher.template.resolve(given, asParamFlag);
  const { action, job } = await launcher[dryRun ? 'rehearse' : 'launch'](values, flags.has('again'));
  const run = runOf({ kind: 'Job', object: job });
  if (waiting || !json) terminal[waiting ? 'err' : 'out'](printable(sentence(run, action, dryRun)));

  let report = reportOf(run, []);
  if (waiting) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- A plain launch starts sooner without it.
    const { resultOf, followAttempts } = require('./result') as typeof Results;
    const { client } = launcher;
    [report] = await Promise.all([resultOf(client, run, terminal), following && followAttempts(client, run, terminal)]);
    const stream = following ? 'err' : 'out';
    if (!json) terminal[stream](formatReports([report], terminal.colour?.[stream]));
  }
  const manifest = dryRun && action !== 'attached' ? job : undefined;
  if (json) terminal.out(JSON.stringify({ dryRun, runs: [{ ...report, action, manifest }] }, undefined, 2));
  return !dryRun && ['Failed', 'Killed', 'Deleted'].includes(report.state) ? ExitCode.NOT_MET : ExitCode.OK;
}
