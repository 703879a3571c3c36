import { readdirSync } from 'node:fs';
import { dataFiles } from '../../rig';
import { sendFile, serve } from './http';

const projectOf = (wheel: string) => wheel.replace(/-.*/, '').replace(/[_.]+/g, '-').toLowerCase();

/** A PEP 503 index of the cached wheels. `downloads` has the path of each wheel that was sent. */
export async function startPypi() {
  const folder = dataFiles().wheels;
  const wheels = readdirSync(folder);
  const downloads: string[] = [];
  const pages = new Map([['/simple/', wheels.map(projectOf).map((name) => `<a href="${name}/">${name}</a>`)]]);
  for (const wheel of wheels) pages.set(`/simple/${projectOf(wheel)}/`, [`<a href="/${wheel}">${wheel}</a>`]);

  const server = await serve((request, response) => {
    const links = pages.get(request.url!);
    if (links) response.writeHead(200, { 'Content-Type': 'text/html' }).end(`<!DOCTYPE html>\n${links.join('\n')}\n`);
    else if (sendFile(folder, request, response)) downloads.push(request.url!);
  });
  return { ...server, indexUrl: `${server.url}/simple/`, downloads };
}
