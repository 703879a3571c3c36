import type { Reader } from '../../lib/importers/submission';

/** What a reader alone makes of a text. Each note has the text of its line. */
export const readingWith =
  (reader: Reader, file: string) =>
  (text: string, variables: Record<string, string> = {}) => {
    const notes: { id: string; line: number; source?: string; cause: string; fix: string }[] = [];
    const lines = text.split('\n');
    const submissions = reader(
      { file, text },
      {
        variables,
        readBeside: () => undefined,
        report: ({ id }, { line }, cause, fix) => notes.push({ id, line, source: lines[line - 1]?.trim(), cause, fix }),
      },
    );
    const job = submissions[0]!;
    const conf = Object.fromEntries([...(job?.conf ?? [])].map(([key, { value }]) => [key, value]));
    return { submissions, job, conf, props: job?.props as any, notes };
  };

export const note = (id: string, source: string, phrase = '') =>
  expect.objectContaining({ id, source: expect.stringContaining(source), cause: expect.stringContaining(phrase) });
