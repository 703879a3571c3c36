import type { KubernetesClient } from '../kubernetes/client';
import { Evidence } from '../runs/explain/evidence';
import { refresh } from '../runs/find';
import { follow, logPrinter } from '../runs/follow';
import { logSource } from '../runs/log-source';
import { nameOf, type Run } from '../runs/model';
import { keepTrying } from '../runs/patience';
import type { RunReport } from '../runs/report';
import { isOver } from '../runs/state';
import { explained, waitForRuns } from '../runs/wait';
import { printable, type Progress, type Terminal } from '../terminal';

/** Waits until a run has ended, and says how. */
export async function resultOf(client: KubernetesClient, run: Run, progress: Progress): Promise<RunReport> {
  const [seen = { run, deleted: true }] = await waitForRuns(client, [run], progress);
  const notes = new Set<string>();
  const report = await explained(seen, new Evidence(client, notes));
  for (const note of notes) progress.err(`Note: ${printable(note)}`);
  return report;
}

/** Prints the log of each of a run's drivers in turn, until the run has ended. */
export async function followAttempts(client: KubernetesClient, run: Run, terminal: Terminal): Promise<void> {
  const printed = new Set<string>();
  await keepTrying(client, terminal, async () => {
    const [now] = await refresh(client, [run]);
    if (!now) return true;
    for (const name of now.leaders.map(nameOf).filter((each) => !printed.has(each))) {
      const source = logSource(now, { name, previous: false });
      if (!source) continue;
      if (printed.size > 0) terminal.err(`The log of the next attempt, ${name}, follows.`);
      printed.add(name);
      const found = await follow(client, source, undefined, logPrinter(terminal), terminal);
      if (!found) terminal.err(`Note: The node no longer has the log of ${name}.`);
    }
    return isOver(now) || undefined;
  });
}
