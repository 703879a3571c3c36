import { join } from 'node:path';
import { App, Chart } from 'cdk8s';
import { Dockerfile } from 'cdk8s-openflow';
import type { IConstruct } from 'constructs';
import { apply, dataFiles } from '../rig';
import type { BakedImage } from '../support/processes';

const running: { stop(): Promise<void> }[] = [];

/** Notes a server or a runner of pods, for `stopAll`. */
export async function started<T extends (typeof running)[0]>(starting: Promise<T>): Promise<T> {
  running.push(await starting);
  return starting;
}

export async function stopAll() {
  await Promise.all(running.splice(0).map((each) => each.stop()));
}

export const createSecret = (namespace: string, name: string, stringData: object) =>
  apply({ apiVersion: 'v1', kind: 'Secret', metadata: { namespace, name }, stringData });

/** The image that a scenario's Dockerfile describes. Its `ADD` lines are served from the cached repository. */
export function imageOf<T>(scenario: (chart: Chart, params: T) => IConstruct, params: T, from: string): BakedImage {
  const mavenMirror = 'http://repository.test';
  const { text } = Dockerfile.of(scenario(new Chart(new App(), 'image'), params), { from, mavenMirror });
  const urls = [...text.matchAll(/^ADD \S+ (\S+) \/opt\/spark\/jars\/$/gm)].map(([, url]) => url!);
  return { from, add: { jars: urls.map((url) => join(dataFiles().mavenRepository, url.slice(mavenMirror.length))) } };
}
