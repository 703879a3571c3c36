import { setTimeout as sleep } from 'node:timers/promises';
import { errorLine, ExitCode } from '../errors';
import type { Terminal } from '../terminal';
import { judge } from './judge';
import { readKubernetes } from './kubernetes/read';
import { parseOptions, type NfrOptions } from './options';
import { readPrometheus } from './prometheus';
import { formatTable } from './table';

/** `openflow nfr`. An interrupted watch ends with the code of its last finished poll. */
export async function nfr(args: readonly string[], terminal: Terminal): Promise<ExitCode> {
  const options = parseOptions(args);
  if (!options.watch) return poll(options, terminal);

  const { signal } = terminal;
  let code = ExitCode.ERROR;
  while (!signal.aborted) {
    try {
      code = await poll(options, terminal);
    } catch (error) {
      if (signal.aborted) break;
      terminal.err(errorLine(error));
      code = ExitCode.ERROR;
    }
    await sleep(options.intervalSeconds * 1000, undefined, { signal }).catch(() => undefined);
  }
  return code;
}

async function poll(options: NfrOptions, terminal: Terminal): Promise<ExitCode> {
  const reading = options.prometheus
    ? await readPrometheus(options.prometheus, options, terminal)
    : await readKubernetes(options, terminal);
  const report = judge(reading, options);
  if (options.json) terminal.out(JSON.stringify(report, undefined, options.watch ? undefined : 2));
  else terminal.out(formatTable(report) + (options.watch ? '\n' : ''));
  return report.met ? ExitCode.OK : ExitCode.NOT_MET;
}
