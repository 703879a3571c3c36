import { readdirSync, readFileSync } from 'node:fs';
import { auditEvents, describeNamespace, getJson, kubectl, waitFor } from '../rig';

export async function pods(namespace: string, selector = 'openflow/workload'): Promise<any[]> {
  return (await getJson(['pods', '-n', namespace, '-l', selector])).items;
}

export async function runningPods(namespace: string, selector: string): Promise<any[]> {
  return (await pods(namespace, selector)).filter(
    (pod) => pod.status.phase === 'Running' && !pod.metadata.deletionTimestamp,
  );
}

/** `waitFor`, with the namespace's pods, events and logs in the error. */
export async function until<T>(
  namespace: string,
  description: string,
  probe: () => T | Promise<T>,
  timeoutMs = 240_000,
) {
  try {
    return await waitFor(description, probe, { timeoutMs, intervalMs: 1000 });
  } catch (error) {
    throw new Error(`${(error as Error).message}\n${await describeNamespace(namespace)}`, { cause: error });
  }
}

/** Waits for a Job to end in the way that is expected, and returns it. */
export function jobEnds(
  namespace: string,
  name: string,
  expected: 'Complete' | 'Failed' = 'Complete',
  timeoutMs?: number,
) {
  return until(
    namespace,
    `the Job ${name} to end`,
    async () => {
      const job = await getJson(['job', '-n', namespace, name]);
      const end = job.status.conditions?.find(
        (each: any) => ['Complete', 'Failed'].includes(each.type) && each.status === 'True',
      );
      if (end && end.type !== expected) throw new Error(`The Job ${name} ended as ${end.type}`);
      return end && job;
    },
    timeoutMs,
  );
}

export async function logsOf(pod: any): Promise<string> {
  return (await kubectl(['logs', '-n', pod.metadata.namespace, pod.metadata.name])).stdout;
}

export async function inPod(pod: any, script: string): Promise<string> {
  return (await kubectl(['exec', '-n', pod.metadata.namespace, pod.metadata.name, '--', 'bash', '-c', script])).stdout;
}

/** Kills the JVM in a pod that the test started, as the kernel would when memory runs out. */
export async function killJvm(pod: any): Promise<void> {
  const pid = (
    await inPod(pod, 'for p in /proc/[0-9]*; do [[ $(<$p/comm) == java ]] && echo ${p##*/}; done; true')
  ).trim();
  if (pid === '1') return killFromOutside(pod);
  // The container may end before the command's own exit status is back.
  await inPod(pod, `kill -9 ${Number(pid)}`).catch((error) => {
    if (!/137/.test(error.message)) throw error;
  });
}

/** A container's first process ignores a SIGKILL from inside, so it is found by its container's cgroup. */
function killFromOutside(pod: any): void {
  const container = pod.status.containerStatuses[0].containerID.replace(/.*\//, '');
  const isItsJvm = (pid: string) => {
    try {
      const read = (file: string) => readFileSync(`/proc/${pid}/${file}`, 'utf8');
      return read('comm') === 'java\n' && read('cgroup').includes(container);
    } catch {
      // That process has ended meanwhile.
      return false;
    }
  };
  const pid = readdirSync('/proc').find((name) => /^\d+$/.test(name) && isItsJvm(name));
  if (!pid) throw new Error(`The JVM of ${pod.metadata.name} is not on this machine.`);
  process.kill(Number(pid), 'SIGKILL');
}

export async function callsOf(namespace: string, account: string) {
  const events = await auditEvents(`system:serviceaccount:${namespace}:${account}`);
  if (events.length === 0) throw new Error(`The audit log has no call by ${account}.`);
  const describe = ({ verb, resource, subresource }: (typeof events)[0]) =>
    `${verb} ${resource}${subresource ? `/${subresource}` : ''}`;
  return {
    events,
    denied: events.filter(({ code }) => code === 401 || code === 403).map(describe),
    // Every account may read /version and the like.
    made: [...new Set(events.filter(({ resource }) => !resource.startsWith('/')).map(describe))].sort(),
  };
}

export function grantsOf(role: any): string[] {
  return role.rules.flatMap((rule: any) => rule.verbs.map((verb: string) => `${verb} ${rule.resources[0]}`)).sort();
}

/** Asks for a pod's eviction, as a node drain does. */
export function evict({ metadata: { namespace, name } }: any) {
  const input = JSON.stringify({ apiVersion: 'policy/v1', kind: 'Eviction', metadata: { namespace, name } });
  return kubectl(['create', '--raw', `/api/v1/namespaces/${namespace}/pods/${name}/eviction`, '-f', '-'], {
    input,
    allowFailure: true,
  });
}
