import { CliError, errorLine, ExitCode } from './errors';
import { nfr } from './nfr/command';
import type { Terminal } from './terminal';

const HELP = `Usage: openflow COMMAND [flags]

  nfr   Report pod restarts and ulimits against their objectives

Run "openflow COMMAND --help" for a command's flags.`;

/** Runs a command line. It never rejects. */
export async function run([command, ...args]: readonly string[], terminal: Terminal): Promise<ExitCode> {
  try {
    if (command === 'nfr') return await nfr(args, terminal);
    if (command === '--help' || command === '-h') {
      terminal.out(HELP);
      return ExitCode.OK;
    }
    const cause = command === undefined ? 'no command was given' : `"${command.split('=')[0]}" is not a command`;
    throw new CliError('usage', cause, 'Run "openflow nfr", with any flags after it.');
  } catch (error) {
    terminal.err(errorLine(error));
    return ExitCode.ERROR;
  }
}
