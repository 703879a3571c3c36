import type { KubernetesClient } from '../kubernetes/client';
import { printable, type Progress } from '../terminal';
import { explain } from './explain';
import { Evidence } from './explain/evidence';
import { idOf, uidOf, type Run } from './model';
import { formatFinding } from './report';
import { stateOf } from './state';

/** Explaining reads logs, so it is done far less often than polling. */
const EXPLAIN_EVERY_MS = 20_000;

/** Tells on stderr, once each, of the problems of runs that are waited for, and of their changes of state if asked. */
export class Narrator {
  private readonly states = new Map<string, string>();
  private readonly told = new Set<string>();
  private explainAt = 0;

  constructor(
    private readonly client: KubernetesClient,
    private readonly progress: Progress,
    private readonly subject: 'problems' | 'states and problems',
  ) {}

  /** Whether `tell` would look for problems now. */
  isDue(): boolean {
    return Date.now() >= this.explainAt;
  }

  async tell(runs: readonly Run[]): Promise<void> {
    const explaining = this.isDue();
    if (explaining) this.explainAt = Date.now() + EXPLAIN_EVERY_MS;
    for (const run of runs) {
      const line = printable(`${idOf(run)} is ${stateOf(run)}`);
      const findings = explaining ? await explain(run, new Evidence(this.client, new Set())) : [];
      const keyOf = ({ id }: { id: string }): string => `${idOf(run)} ${id}`;
      const news = findings.filter((finding) => !this.told.has(keyOf(finding)));
      if (news.length === 0 && (this.subject === 'problems' || this.states.get(uidOf(run.object)) === line)) continue;
      this.progress.err([line, ...news.map((finding) => formatFinding(finding, this.progress.colour?.err))].join('\n'));
      this.states.set(uidOf(run.object), line);
      for (const finding of news) this.told.add(keyOf(finding));
    }
  }
}
