import { execFile } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { ROOT } from '../../support/examples';

// `npm run` puts the checkout's tools on the path, where they would hide one that an installed project lacks.
const PATH = process.env.PATH?.split(delimiter).filter((folder) => !folder.startsWith(join(ROOT, 'node_modules')));
const env = { ...process.env, PATH: PATH?.join(delimiter), NODE_PATH: '', CI: 'true' };

/** Resolves to what the command printed, or rejects with all of its output. */
export function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd, env, maxBuffer: Infinity }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}

export const tool = (name: string): string => join(ROOT, 'node_modules/.bin', name);

export const install = (cwd: string, ...packages: string[]): Promise<string> =>
  run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages);
