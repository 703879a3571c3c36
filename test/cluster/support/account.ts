import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { kubectl, scratchDir } from '../rig';

/** Writes a kubeconfig for the test cluster whose only credential is a ServiceAccount's token, and returns its path. */
export async function kubeconfigOf(namespace: string, account: string): Promise<string> {
  const config = JSON.parse((await kubectl(['config', 'view', '--raw', '--minify', '--output', 'json'])).stdout);
  config.users[0].user = { token: (await kubectl(['create', 'token', '-n', namespace, account])).stdout.trim() };
  const file = join(scratchDir(account), 'kubeconfig');
  writeFileSync(file, JSON.stringify(config), { mode: 0o600 });
  return file;
}
