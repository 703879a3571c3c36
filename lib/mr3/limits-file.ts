import { unescaped } from '../core/kubernetes/expansion';
import { LAUNCHER_NAME } from '../security/launcher';

/** Bash reads the file that this names before it runs a script, and MR3 starts everything by bash scripts. */
export const LIMITS_VARIABLE = 'BASH_ENV';

/** Takes the ulimits launcher off a command, and gives it as a file for `LIMITS_VARIABLE`. */
export function splitLauncher(command: readonly string[]): { limits?: string; command: readonly string[] } {
  const [, , script = '', name, ...rest] = command;
  if (name !== LAUNCHER_NAME) return { command };
  return { limits: `unset ${LIMITS_VARIABLE}\n${unescaped(script).replace(/exec "\$@"$/, '')}`, command: rest };
}
