import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';

export const ROOT = join(__dirname, '../..');

/** Every program in examples/ that synthesizes an app. */
export const examples = readdirSync(join(ROOT, 'examples'), { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.ts') && !file.includes('node_modules'))
  .filter((file) => readFileSync(join(ROOT, 'examples', file), 'utf8').includes('app.synth()'))
  .sort();

/** Runs a program in a process of its own, and returns the files that it wrote. */
export function synthFiles(program: string, env: Record<string, string> = {}): Record<string, string> {
  const outdir = mkdtempSync(join(tmpdir(), 'openflow-synth-'));
  try {
    execFileSync(process.execPath, ['--import', 'tsx', program], {
      cwd: ROOT,
      env: { ...process.env, ...env, CDK8S_OUTDIR: outdir },
    });
    return Object.fromEntries(readdirSync(outdir).map((file) => [file, readFileSync(join(outdir, file), 'utf8')]));
  } finally {
    rmSync(outdir, { recursive: true });
  }
}

export function synthExample(example: string): any[] {
  return Object.values(synthFiles(join('examples', example)))
    .flatMap((text) => parseAllDocuments(text, { version: '1.1' }))
    .map((document) => document.toJS());
}
