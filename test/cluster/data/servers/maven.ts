import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { dataFiles } from '../../rig';
import { mavenPath } from '../../rig/builders/maven';
import { sendFile, serve } from './http';

/** The cached jar of `group:artifact:version`. */
export function jarOf(coordinate: string): string {
  const file = join(dataFiles().mavenRepository, mavenPath(coordinate));
  if (!existsSync(file)) throw new Error(`${coordinate} was not fetched. Add it to rig/builders/data.ts.`);
  return file;
}

/** Serves the cached repository. `downloads` has the path of each file that was sent. */
export async function startMaven() {
  const downloads: string[] = [];
  const server = await serve((request, response) => {
    const isFound = sendFile(dataFiles().mavenRepository, request, response);
    if (isFound && request.method === 'GET') downloads.push(request.url!);
  });
  return { ...server, downloads, urlOf: (coordinate: string) => `${server.url}/${mavenPath(coordinate)}` };
}
