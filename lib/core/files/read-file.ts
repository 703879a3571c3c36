import { closeSync, openSync, readSync } from 'node:fs';
import type { Report } from '../findings/finding';
import { UNREADABLE_FILE } from '../findings/rules';

export const PATH_FIX =
  'Check the path. A relative one starts at the working directory; path.join(__dirname, ...) does not.';

/** Reads a path or a descriptor, and stops soon after the limit. It counts, since a pipe or a device states no size. */
export function readAtMost(file: string | number, limit: number): Buffer {
  const descriptor = typeof file === 'number' ? file : openSync(file, 'r');
  try {
    const chunks: Buffer[] = [];
    for (let total = 0, count = 1; count > 0 && total <= limit; total += count) {
      const chunk = Buffer.allocUnsafe(64 * 1024);
      count = readSync(descriptor, chunk);
      chunks.push(chunk.subarray(0, count));
    }
    return Buffer.concat(chunks);
  } finally {
    if (descriptor !== file) closeSync(descriptor);
  }
}

/** A file in the user's repo. */
export function readBytes(path: string, report: Report, limit = Infinity): Buffer | undefined {
  try {
    return readAtMost(path, limit);
  } catch (error) {
    report(UNREADABLE_FILE, `the file ${path} cannot be read (${(error as NodeJS.ErrnoException).code}).`, PATH_FIX);
    return undefined;
  }
}
