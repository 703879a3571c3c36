// An API server and objects for the tests of status, logs and kill.
import { readFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import type { Terminal } from '../../lib/cli/terminal';
import { kubeconfig, openflow, reply, serve, tempFile } from './support';

const KINDS = ['Pod', 'Event', 'ResourceQuota', 'Job', 'CronJob', 'StatefulSet', 'Deployment', 'Workload'];
let serial = 0;

/** Each is newer than the last. Its workload is the first word of its name. */
export function object(kind: string, name: string, { metadata = {}, owner, ...rest }: any = {}) {
  const labels = { 'app.kubernetes.io/managed-by': 'cdk8s-openflow', 'openflow/workload': name.split('-')[0] };
  return {
    kind,
    spec: {},
    status: {},
    ...rest,
    metadata: {
      name,
      namespace: 'data',
      uid: `uid-${serial++}`,
      creationTimestamp: new Date(Date.UTC(2024, 0, 1, 0, 0, serial)).toISOString(),
      ownerReferences: owner && [
        { kind: owner.kind, name: owner.metadata.name, uid: owner.metadata.uid, controller: true },
      ],
      ...metadata,
      labels: { ...labels, ...metadata.labels },
    },
  };
}

export const condition = (type: string, status = 'True', more: object = {}) => ({
  conditions: [{ type, status, ...more }],
});
export const main = (state: object, more: object = {}) => ({
  containerStatuses: [{ name: 'main', image: 'spark:4', restartCount: 0, state, ...more }],
});
export const RUNNING = { phase: 'Running', ...main({ running: {} }), ...condition('Ready') };
export const ended = (exitCode: number, more: object = {}) => ({
  phase: exitCode ? 'Failed' : 'Succeeded',
  ...main({ terminated: { exitCode, ...more } }),
});

export function pod(name: string, owner?: any, { role = 'leader', labels, metadata, spec, ...rest }: any = {}) {
  return object('Pod', name, {
    owner,
    status: RUNNING,
    metadata: { labels: { 'openflow/role': role, ...labels }, ...metadata },
    spec: { nodeName: 'node', containers: [{ name: 'main', resources: { limits: { memory: '896Mi' } } }], ...spec },
    ...rest,
  });
}

export const event = (about: any, reason: string, message = '') =>
  object('Event', 'event', { about: about.metadata.uid, reason, message });

function selects(item: any, query: URLSearchParams): boolean {
  const [field, wanted] = query.get('fieldSelector')?.split('=') ?? [];
  if (field && !field.startsWith('status.'))
    return wanted === (field === 'metadata.name' ? item.metadata.name : item.about);
  return (query.get('labelSelector')?.split(/,(?![^(]*\))/) ?? []).every((term) => {
    if (term.startsWith('!')) return !(term.slice(1) in item.metadata.labels);
    const [, key, values] = /^([^= ]+)(?:(?:=| in \()([^)]*))?/.exec(term)!;
    return values ? values.split(',').includes(item.metadata.labels[key!]) : key! in item.metadata.labels;
  });
}

function logOf(item: any, query: URLSearchParams): string {
  const lines: string[] = (item[query.has('previous') ? 'previousLog' : 'log'] ?? '').split(/(?<=\n)/);
  const stamp = query.has('timestamps') ? `${item.loggedAt ?? new Date().toISOString()} ` : '';
  return lines
    .slice(-Number(query.get('tailLines') ?? Infinity))
    .map((line) => stamp + line)
    .join('');
}

/** `objects` is live. `intercept` answers a request in the server's place by returning something truthy. */
export async function cluster(objects: any[], contextNamespace?: string) {
  const fake = {
    objects,
    changes: [] as { method?: string; name?: string; body: any }[],
    intercept: (() => false) as (url: URL, response: ServerResponse, method?: string) => unknown,
    onChange: (() => undefined) as (item: any) => unknown,
    deny: (pattern: RegExp) => {
      fake.intercept = ({ pathname }, response) => pattern.test(pathname) && (reply(response, {}, 403), true);
    },
    run: (line: string, terminal?: Partial<Terminal>) => openflow([...line.split(' '), '--kubeconfig', file], terminal),
  };
  const url = await serve(async (request, response, incoming) => {
    const { method } = incoming;
    if (fake.intercept(request, response, method)) return;
    const [, namespace, plural, name] = /\/v1\w*(?:\/namespaces\/([^/]+))?\/(\w+)(?:\/([^/]+))?/.exec(
      request.pathname,
    )!;
    const kind = KINDS.find((each) => `${each.toLowerCase()}s` === plural);
    const all = objects.filter((each) => each.kind === kind && (!namespace || each.metadata.namespace === namespace));
    if (method === 'POST') {
      const body = JSON.parse(await text(incoming));
      const item = object(kind!, body.metadata.name, structuredClone(body));
      if (all.some((each) => each.metadata.name === body.metadata.name)) return reply(response, {}, 409);
      reply(response, item, 201);
      if (request.searchParams.get('dryRun') === 'All') return;
      objects.push(item);
      fake.changes.push({ method, name: body.metadata.name, body });
      return fake.onChange(item);
    }
    if (!name)
      return reply(response, { kind: `${kind}List`, items: all.filter((each) => selects(each, request.searchParams)) });
    const item = all.find((each) => each.metadata.name === name);
    if (!item) return reply(response, {}, 404);
    if (method === 'GET') return reply(response, kind === 'Pod' ? logOf(item, request.searchParams) : item);

    const body = JSON.parse(await text(incoming));
    const uid = (body.preconditions ?? body.metadata)?.uid;
    if (uid && uid !== item.metadata.uid) return reply(response, {}, 409);
    fake.changes.push({ method, name, body });
    if (body.propagationPolicy === 'Foreground') item.metadata.deletionTimestamp = new Date().toISOString();
    else if (method === 'DELETE') objects.splice(objects.indexOf(item), 1);
    Object.assign(item.spec, body.spec);
    Object.assign(item.metadata, body.metadata);
    fake.onChange(item);
    reply(response, item);
  });
  const config = JSON.parse(readFileSync(kubeconfig(url), 'utf8'));
  config.contexts[0].context.namespace = contextNamespace;
  const file = tempFile(JSON.stringify(config));
  return Object.assign(fake, { kubeconfig: file });
}
