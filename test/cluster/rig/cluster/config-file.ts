import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stringify } from 'yaml';
import { RUN_DIR } from '../paths';

/** Writes text, or an object as YAML, among the cluster's configuration files. Returns the path. */
export function configFile(name: string, content: string | object): string {
  const path = join(RUN_DIR, 'config', name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof content === 'string' ? content : stringify(content));
  return path;
}
