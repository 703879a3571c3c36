import { readFileSync, writeFileSync } from 'node:fs';
import { NodeLimits } from '../../../../lib/security/node-limits';
import { run } from '../command';
import { configFile } from './config-file';

/** Runtime handlers, by their hard limit on open files. Both are below that of any usual machine. */
export const LIMIT_HANDLERS = { 'low-limits': 2048, 'high-limits': 16384 };

/** Writes the base specs with the library's own command, and returns the library's own containerd settings. */
export async function limitHandlers(): Promise<string> {
  let config = '';
  for (const [handler, openFiles] of Object.entries(LIMIT_HANDLERS)) {
    const baseSpecPath = configFile(`${handler}.json`, '');
    const settings = new NodeLimits({ openFiles }).containerd({ handler, baseSpecPath, systemdCgroup: false });
    await run('bash', ['-o', 'pipefail', '-c', settings.command]);
    config += settings.config;
    if (handler !== 'low-limits') continue;
    // As under containerd 2, the soft limit starts below the hard one.
    const spec = JSON.parse(readFileSync(baseSpecPath, 'utf8'));
    spec.process.rlimits[0].soft = 1024;
    writeFileSync(baseSpecPath, JSON.stringify(spec));
  }
  return config;
}
