import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '../findings/finding';
import { UNREADABLE_FILE } from '../findings/rules';
import { PATH_FIX } from './read-file';

/** The files below a directory, as sorted paths from it with `/` between their parts. Links are followed. */
export function filesBelow(root: string, isSkipped: (name: string) => boolean, report: Report): string[] {
  const visit = (parts: readonly string[], above: readonly string[]): string[] => {
    const path = join(root, ...parts);
    const refuse = (flaw: string, fix: string): string[] => {
      report(UNREADABLE_FILE, `${path} ${flaw}.`, fix);
      return [];
    };
    const loop = (): string[] => refuse('is a symbolic link that leads back to itself', 'Remove the link.');
    try {
      const stats = statSync(path);
      if (!stats.isDirectory()) {
        if (parts.length === 0) return refuse('is not a directory', 'Give the directory that holds it.');
        return stats.isFile() ? [parts.join('/')] : refuse('is not a regular file', 'Move it out of the directory.');
      }
      const real = realpathSync(path);
      if (above.includes(real)) return loop();
      const names = readdirSync(path).filter((name) => !isSkipped(name));
      return names.flatMap((name) => visit([...parts, name], [...above, real]));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ELOOP') return loop();
      const fix = parts.length === 0 ? PATH_FIX : 'Make it readable, or remove it if it is a link to nothing.';
      return refuse(`cannot be read (${code})`, fix);
    }
  };
  return visit([], []).sort();
}

export function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
