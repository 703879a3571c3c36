import { readFile } from 'node:fs/promises';
import { context } from './context';

export interface AuditEvent {
  readonly verb: string;
  /** For a request that names no resource, its path, such as `/version`. */
  readonly resource: string;
  readonly subresource?: string;
  readonly namespace?: string;
  readonly name?: string;
  readonly code: number;
}

interface LogEntry {
  readonly auditID: string;
  readonly verb: string;
  readonly requestURI: string;
  readonly user: { readonly username: string };
  readonly objectRef?: Partial<Pick<AuditEvent, 'resource' | 'subresource' | 'namespace' | 'name'>>;
  readonly responseStatus?: { readonly code: number };
}

/**
 * The answered requests of one service account, oldest first, including watches that are still open.
 * @param user - as the API server names it: `system:serviceaccount:NAMESPACE:NAME`
 */
export async function auditEvents(user: string): Promise<AuditEvent[]> {
  const { auditLog } = context();
  if (!auditLog) throw new Error('Only a cluster that the rig starts has an audit log. Run without --kubeconfig.');

  // What follows the last newline may be half written.
  const lines = (await readFile(auditLog, 'utf8')).split('\n').slice(0, -1);
  const requests = new Map<string, AuditEvent>();
  for (const line of lines.filter((candidate) => candidate.includes(user))) {
    const entry = JSON.parse(line) as LogEntry;
    // A watch is logged when it starts and again when it ends.
    if (entry.user.username !== user || requests.has(entry.auditID)) continue;
    requests.set(entry.auditID, {
      verb: entry.verb,
      resource: entry.objectRef?.resource ?? entry.requestURI.replace(/\?.*/, ''),
      subresource: entry.objectRef?.subresource,
      namespace: entry.objectRef?.namespace,
      name: entry.objectRef?.name,
      code: entry.responseStatus?.code ?? 0,
    });
  }
  return [...requests.values()];
}
