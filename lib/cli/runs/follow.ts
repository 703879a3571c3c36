import type { KubernetesClient } from '../kubernetes/client';
import { printable, type Terminal } from '../terminal';
import { statusOf, type LogSource } from './log-source';
import { keepTrying } from './patience';

/** Prints a log's lines without control characters, except the tabs that indent a stack trace. */
export function logPrinter(terminal: Terminal): (line: string) => void {
  return (line) => terminal.out(line.replace(/\r$/, '').split('\t').map(printable).join('\t'));
}

/**
 * Prints a log until its container ends. After a break it goes on from the last line, by the lines' timestamps.
 * False if the node has no such log.
 */
export async function follow(
  client: KubernetesClient,
  source: LogSource,
  tailLines: number | undefined,
  print: (line: string) => void,
  terminal: Terminal,
): Promise<boolean> {
  const { pod, container } = source;
  let last: { time: string; lines: number } | undefined;
  let resumed = false;
  let found = false;

  await keepTrying(client, terminal, async (progressed) => {
    let ended = false;
    if (resumed) {
      // A node also ends the stream of a running container, such as after four hours.
      const now = await client.current('Pod', pod);
      const status = now && statusOf({ ...source, pod: now });
      if (!status || status.restartCount !== statusOf(source)?.restartCount) return true;
      ended = !status.state?.running;
    }
    resumed = true;
    // The server takes whole seconds, so it repeats some lines.
    let repeated = last && { ...last };
    const from = last ? { sinceTime: last.time.replace(/\.\d+/, '') } : { tailLines };
    const outcome = await client.streamLog(pod, { container, follow: true, timestamps: true, ...from }, (stamped) => {
      const [prefix = '', time] = /^(\d{4}-\S+) /.exec(stamped) ?? [];
      // What has no time is the node's own complaint about a container that is gone.
      if (time === undefined) return;
      if (repeated && (time < repeated.time || (time === repeated.time && repeated.lines-- > 0))) return;
      repeated = undefined;
      if (!last || time > last.time) last = { time, lines: 1 };
      else if (time === last.time) last.lines++;
      progressed();
      print(stamped.slice(prefix.length));
    });
    found ||= outcome === 'read';
    return ended || outcome !== 'read' || undefined;
  });
  return found || last !== undefined;
}
