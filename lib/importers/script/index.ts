import { UNREADABLE_INPUT } from '../rules';
import type { Reader } from '../submission';
import { Interpreter } from './interpreter';
import { FatalFinding } from './limits';
import { MENTIONS_SUBMIT } from './syntax';

/** A properties file may mention spark-submit too, in a comment or in a value. */
export function looksLikeScript(text: string): boolean {
  const isCode = (line: string): boolean => !/^\s*(#|(spark|[Oo]penflow)\.)/.test(line);
  return /^#![ \t]*\//.test(text) || text.split('\n').some((line) => MENTIONS_SUBMIT.test(line) && isCode(line));
}

export const readScript: Reader = ({ file, text }, context) => {
  const interpreter = new Interpreter(context);
  try {
    interpreter.read(text, { file, line: 1 });
    const { submissions, exitedAt } = interpreter;
    if (submissions.length > 0 || !exitedAt) return submissions;
    const fix = 'Pass what it tests with --set NAME=VALUE, and its arguments with --set 1=VALUE.';
    context.report(UNREADABLE_INPUT, exitedAt, 'The script exits here, before any job.', fix);
    return [];
  } catch (error) {
    if (!(error instanceof FatalFinding)) throw error;
    context.report(error.rule, error.at, error.message, error.fix);
    return [];
  }
};
