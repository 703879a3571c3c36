import { kubectl } from './kubectl';

const LOG_LINES = 60;

/** A namespace's pods, events and log tails, for a failure message. What cannot be read is reported in its place. */
export async function describeNamespace(namespace: string): Promise<string> {
  const ask = (args: string[]) => kubectl(['-n', namespace, ...args], { allowFailure: true });
  const section = async (title: string, args: string[]) => {
    const { stdout, stderr } = await ask(args);
    return `--- ${title}\n${stdout}${stderr}`;
  };

  const pods = (await ask(['get', 'pods', '-o', 'name'])).stdout.split('\n').filter(Boolean);
  const sections = [
    await section(`pods in ${namespace}`, ['get', 'pods', '-o', 'wide']),
    await section('events', ['get', 'events', '--sort-by=.metadata.creationTimestamp']),
  ];
  for (const pod of pods) {
    sections.push(await section(`log of ${pod}`, ['logs', pod, '--all-containers', `--tail=${LOG_LINES}`]));
  }
  return sections.join('\n');
}
