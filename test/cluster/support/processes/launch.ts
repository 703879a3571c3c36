import { spawn } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { bindFlink } from './flink';
import { unpackImage, type BakedImage } from './image';
import { surround } from './surroundings';
import { expand, variablesOf } from './variables';
import { mountVolumes } from './volumes';

export interface ProcessOptions {
  /** By the name that pods give as their image. */
  readonly images?: Record<string, BakedImage>;
  /** For every container, unless it sets them itself. */
  readonly env?: Record<string, string>;
}

/** Makes a new root for one start of a container, and works out what runs in it. */
export async function prepareLaunch(pod, container, folder: string, options: ProcessOptions) {
  const root = join(folder, 'roots', container.name);
  const image = await unpackImage(container.image, root, options.images?.[container.image]);
  const rewrite = await mountVolumes(pod, container, root, join(folder, 'volumes'));
  if (image.engine === 'flink' && container.name === 'flink-main-container') bindFlink(root, pod.status.podIP);

  const declared = await variablesOf(pod, container, rewrite);
  const ofImage = Object.entries(image.variables).map(([name, value]) => [name, rewrite(value)]);
  const env = { ...Object.fromEntries(ofImage), ...surround(pod, root), ...options.env, ...declared };
  const cwd = join(root, container.workingDir ?? image.workingDir);
  mkdirSync(cwd, { recursive: true });

  // The death signal ends the program even if the suite is killed outright.
  const start = (words: string[]) =>
    spawn('setpriv', ['--pdeathsig=KILL', '--', ...words], {
      cwd,
      env,
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
  const command: string[] = [...(container.command ?? image.entrypoint), ...(container.args ?? [])];
  const preStop: string[] | undefined = container.lifecycle?.preStop?.exec?.command;
  return {
    terminationLog: join(root, 'dev/termination-log'),
    start: () => start(command.map((word) => expand(rewrite(word), declared))),
    startPreStop: preStop && (() => start(preStop.map(rewrite))),
  };
}

export type Launch = Awaited<ReturnType<typeof prepareLaunch>>;
