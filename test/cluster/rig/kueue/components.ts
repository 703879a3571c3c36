import { dirname, join } from 'node:path';
import { programPath } from '../context';

/** A folder of Kueue's own manifests, which the build copied next to the program. */
export function componentDir(name: 'crd/bases' | 'webhook'): string {
  return join(dirname(programPath('kueue')), 'config/components', name);
}
