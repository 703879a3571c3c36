import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RUN_DIR } from './paths';

const RECORD = join(RUN_DIR, 'made-namespaces');

/** Notes the namespaces that kubectl says it created. One that was there already is "configured" or "unchanged". */
export function noteMadeNamespaces(kubectlOutput: string): void {
  for (const [, name] of kubectlOutput.matchAll(/^namespace\/(\S+) created$/gm)) appendFileSync(RECORD, `${name}\n`);
}

/** The namespaces that this run's suites have made. */
export function madeNamespaces(): string[] {
  return existsSync(RECORD) ? readFileSync(RECORD, 'utf8').split('\n').filter(Boolean) : [];
}
