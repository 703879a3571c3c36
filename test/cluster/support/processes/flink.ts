import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDir } from '../../rig';
import { run } from '../../rig/command';

const CLASS = 'org/apache/flink/kubernetes/utils/KubernetesUtils.class';
const TEMPLATE_DIR = '/opt/flink/pod-template';
const ADDRESS_OPTIONS = ['jobmanager.bind-host', 'taskmanager.bind-host', 'taskmanager.host', 'rest.bind-address'];

const jars = new Map<string, Promise<string>>();

/**
 * The folder of the TaskManagers' template is a constant in Flink. This puts a copy of that class first on the class
 * path, in which it is a path of the same length from the working directory.
 */
export async function relocatePodTemplate(distribution: string, home: string): Promise<void> {
  if (!jars.has(distribution)) jars.set(distribution, buildJar(join(distribution, 'lib')));
  symlinkSync(await jars.get(distribution)!, join(home, 'lib/pod-template-path.jar'));
}

async function buildJar(lib: string): Promise<string> {
  const cwd = scratchDir('flink-class');
  const dist = readdirSync(lib).find((name) => name.startsWith('flink-dist'))!;
  await run('jar', ['xf', join(lib, dist), CLASS], { cwd });
  const bytes = readFileSync(join(cwd, CLASS), 'latin1');
  if (!bytes.includes(TEMPLATE_DIR)) throw new Error(`${CLASS} no longer names ${TEMPLATE_DIR}.`);
  const relative = `.${'pod-template'.padStart(TEMPLATE_DIR.length - 1, '/')}`;
  writeFileSync(join(cwd, CLASS), bytes.replace(TEMPLATE_DIR, relative), 'latin1');
  await run('jar', ['cf', 'class.jar', CLASS], { cwd });
  return join(cwd, 'class.jar');
}

/** Flink listens on every address unless it is told one. */
export function bindFlink(root: string, address: string): void {
  const file = join(root, 'opt/flink/conf/config.yaml');
  const lines = readFileSync(file, 'utf8').split('\n');
  const others = lines.filter((line) => !ADDRESS_OPTIONS.some((key) => line.startsWith(`${key}:`)));
  writeFileSync(file, [...others, ...ADDRESS_OPTIONS.map((key) => `${key}: ${address}`), ''].join('\n'));
}
