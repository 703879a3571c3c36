import { printable } from './terminal';

export enum ExitCode {
  OK = 0,
  NOT_MET = 1,
  ERROR = 2,
}

/** A failure that the user can fix. */
export class CliError extends Error {
  constructor(place: string, cause: string, fix: string) {
    super(`${place}: ${cause.replace(/\.$/, '')}. ${fix}`);
  }
}

/** Ends a command before it starts. The message is its help. */
export class HelpRequest extends Error {}

export function messageOf(error: unknown): string {
  const { message, code } = (error ?? {}) as { message?: string; code?: string };
  // A refusal on every address of a host has a code and no message.
  return message || code || String(error);
}

/** The line for stderr. It hides the credentials of any URL, such as one passed to the wrong flag. */
export function errorLine(error: unknown): string {
  return `openflow: ${printable(messageOf(error)).replace(/\/\/\S*@/g, '//***@')}`;
}
