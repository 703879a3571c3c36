#!/usr/bin/env node
import { ExitCode } from './errors';
import { run } from './run';

const stop = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
// Such as a pipe into `head` that has closed.
process.stdout.on('error', () => process.exit(ExitCode.ERROR));

void run(process.argv.slice(2), {
  out: (text) => process.stdout.write(`${text}\n`),
  err: (text) => process.stderr.write(`${text}\n`),
  env: process.env,
  signal: stop.signal,
}).then((code) => {
  // Exits once the output is flushed, since a credential plugin that hangs would keep the process alive.
  process.stderr.write('', () => process.stdout.write('', () => process.exit(code)));
});
