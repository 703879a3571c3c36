import { kubeconfig, reply, serve, TOKEN } from './support';

export const ago = (minutes: number) => new Date(Date.now() - minutes * 60_000).toISOString();
export const limitLine = (reached: number | string) => `openflow-limit open-files reached=${reached} target=4096\n`;
export const lost = (...ids: number[]) => ids.map((id) => `ERROR Lost executor ${id} on 10.0.0.1: gone\n`).join('');

interface PodProps {
  role?: string;
  phase?: string;
  age?: number;
  owner?: string;
  status?: object;
  /** Text, or the status with which it is refused. */
  log?: string | number;
  previous?: string;
  vanishes?: boolean;
}

const labelsOf = (workload: string) => ({ 'openflow/workload': workload, 'openflow/cluster': 'main' });
let serial = 0;

export function pod(workload: string, props: PodProps = {}) {
  const { role = 'leader', phase = 'Running', age = 10, owner } = props;
  const name = `${workload}-${serial++}`;
  const state = phase === 'Running' ? { running: { startedAt: ago(age) } } : { terminated: { finishedAt: ago(age) } };
  return {
    fake: { log: limitLine(8192), ...props },
    metadata: {
      name,
      uid: name,
      namespace: 'data',
      creationTimestamp: ago(age),
      labels: { ...labelsOf(workload), 'openflow/role': role },
      ownerReferences: owner ? [{ uid: owner, controller: true }] : [],
    },
    spec: { containers: [{ name: 'proxy' }, { name: 'main', command: ['bash', '-c', '', 'openflow-launcher'] }] },
    status: { phase, containerStatuses: [{ name: 'main', restartCount: 0, state, ...props.status }] },
  };
}

export const job = (workload: string, status: object) => ({
  metadata: { uid: workload, namespace: 'data', labels: labelsOf(workload) },
  spec: {},
  status,
});

/** Serves lists in pages of two. */
export async function kubernetes(pods: ReturnType<typeof pod>[], jobs: object[] = []) {
  const seen = { requests: [] as URL[], open: 0, mostOpen: 0 };
  const url = await serve((request, response, { headers }) => {
    const { pathname, searchParams: query } = request;
    seen.requests.push(request);
    if (headers.authorization !== `Bearer ${TOKEN}`) return reply(response, {}, 401);
    if (pathname.endsWith('/log')) {
      const { fake } = pods.find(({ metadata }) => pathname.endsWith(`/data/pods/${metadata.name}/log`))!;
      const log = query.get('container') === 'main' ? (fake[query.has('previous') ? 'previous' : 'log'] ?? 400) : '';
      seen.mostOpen = Math.max(seen.mostOpen, ++seen.open);
      return setTimeout(() => {
        seen.open--;
        if (typeof log === 'number') reply(response, { message: 'no log' }, log);
        else reply(response, log.slice(0, Number(query.get('limitBytes') ?? Infinity)));
      }, 5);
    }
    const name = query.get('fieldSelector')?.split('=')[1];
    const found = name ? pods.filter(({ metadata, fake }) => metadata.name === name && !fake.vanishes) : pods;
    const [kind, all] = pathname.endsWith('/jobs') ? ['JobList', jobs] : ['PodList', found];
    const end = Number(query.get('continue')) + 2;
    reply(response, { kind, items: all.slice(end - 2, end), metadata: { continue: end < all.length ? `${end}` : '' } });
  });
  return { url, seen, flags: ['--kubeconfig', kubeconfig(url)] };
}
