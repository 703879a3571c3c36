import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { flinkHome, sparkHome } from '../../rig';
import { IMAGES } from '../../rig/builders/images';
import { run } from '../../rig/command';
import { SUITES_DIR } from '../../rig/paths';
import type { FlinkLine, SparkLine } from '../../rig/versions';
import { Waiting } from './api';
import { relocatePodTemplate } from './flink';
import { rewriterFor } from './paths';

export interface BakedImage {
  /** One of the rig's `images`. @default - the image of the same name */
  readonly from?: string;
  /** Files of this machine, by the folder of the engine's home that gets them: `jars`, `opt` or `lib`. */
  readonly add?: Record<string, readonly string[]>;
  /** Where a Spark image has these instead. A path outside `/opt/spark` must be among those that are rewritten. */
  readonly layout?: { readonly home: string; readonly entrypoint: string; readonly workDir: string };
  /** As `ENV` in a Dockerfile. */
  readonly env?: Record<string, string>;
}

/** There is no tini and no other user, and Flink's configuration would be read-only. */
const forProcesses = (script: string) =>
  script.replace('"${drop_root[@]}" /usr/bin/tini -s -- ', '').replace('"$FLINK_HOME/bin/config-parser-utils.sh"', ':');

/** Fills a root with what the image holds, and returns the image's settings. */
export async function unpackImage(name: string, root: string, { from = name, add = {}, env, layout }: BakedImage = {}) {
  const image = IMAGES.find(({ reference, need }) => reference === from && need !== 'node');
  if (!image) throw new Waiting('ErrImagePull', `There is no image ${name}`);
  const [engine, line] = image.need.split('-') as [string, string];
  const source = engine === 'spark' ? sparkHome(line as SparkLine) : flinkHome(line as FlinkLine);
  const home = join(root, layout?.home ?? `opt/${engine}`);

  rmSync(root, { recursive: true, force: true });
  for (const folder of ['opt', 'tmp', 'dev/shm']) mkdirSync(join(root, folder), { recursive: true });
  mkdirSync(dirname(home), { recursive: true });
  await run('cp', ['--recursive', '--symbolic-link', source, home]);
  // Scripts follow links to find their home, and a write to a linked file would reach the cache.
  for (const folder of readdirSync(source).filter((each) => ['bin', 'sbin', 'conf'].includes(each))) {
    rmSync(join(home, folder), { recursive: true });
    cpSync(join(source, folder), join(home, folder), { recursive: true });
  }
  mkdirSync(join(home, engine === 'spark' ? 'work-dir' : 'log'));
  for (const [folder, files] of Object.entries(add)) {
    mkdirSync(join(home, folder), { recursive: true });
    for (const file of files) {
      rmSync(join(home, folder, basename(file)), { force: true });
      symlinkSync(file, join(home, folder, basename(file)));
    }
  }
  if (engine === 'flink') await relocatePodTemplate(source, home);

  const scripts = join(SUITES_DIR, 'images', engine);
  for (const script of readdirSync(scripts)) {
    const text = rewriterFor(root, {})(forProcesses(readFileSync(join(scripts, script), 'utf8')));
    const moved = script === 'entrypoint.sh' ? layout?.entrypoint : undefined;
    const file = join(root, moved ?? join(engine === 'spark' ? 'opt' : '', script));
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { mode: 0o755 });
  }

  const { Entrypoint, WorkingDir = '/', Env = [] } = image.config;
  const variables: Record<string, string> = { ...Object.fromEntries(Env.map((each) => each.split('='))), ...env };
  if (layout) {
    const { home: SPARK_HOME, entrypoint, workDir } = layout;
    return { engine, entrypoint: [entrypoint], workingDir: workDir, variables: { ...variables, SPARK_HOME } };
  }
  return { engine, entrypoint: Entrypoint, workingDir: WorkingDir, variables };
}
