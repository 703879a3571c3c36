import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { withLock } from '../lock';
import { CACHE_DIR } from '../paths';
import { step } from '../progress';

/**
 * The cache's folder for a name and its inputs, which `fill` makes on first use.
 * The folder appears by a rename, so it is either whole or absent.
 */
export async function cached(name: string, inputs: unknown, fill: (folder: string) => Promise<void>): Promise<string> {
  const key = `${name}-${createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, 12)}`;
  const folder = join(CACHE_DIR, 'built', key);
  if (existsSync(folder)) return folder;

  await withLock(join(CACHE_DIR, 'locks', key), `Waiting for another process that is building ${name}`, async () => {
    if (existsSync(folder)) return;
    const partial = `${folder}.partial`;
    rmSync(partial, { recursive: true, force: true });
    mkdirSync(partial, { recursive: true });
    await step(`Building ${name}`, () => fill(partial));
    renameSync(partial, folder);
  });
  return folder;
}

/** The names and text of a folder's files, as an input to `cached`. */
export function contentsOf(folder: string): string[][] {
  return readdirSync(folder)
    .sort()
    .map((file) => [file, readFileSync(join(folder, file), 'utf8')]);
}
