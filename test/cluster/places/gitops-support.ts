import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { apply, getJson, kubectl, scratchDir, waitFor } from '../rig';
import { run } from '../rig/command';

export const newName = (prefix: string) => `${prefix}-${Date.now().toString(36)}`;

/** Installs CRDs that take any content, where the cluster has none, and returns a function that removes those. */
export async function standInCrds(apiVersion: string, scopes: Record<string, 'Cluster' | 'Namespaced'>) {
  const [group, version] = apiVersion.split('/');
  const schema = { openAPIV3Schema: { type: 'object', 'x-kubernetes-preserve-unknown-fields': true } };
  const made: string[] = [];
  for (const [kind, scope] of Object.entries(scopes)) {
    const plural = `${kind.toLowerCase()}s`;
    const name = `${plural}.${group}`;
    if ((await kubectl(['get', 'crd', name, '--ignore-not-found'])).stdout) continue;
    await apply({
      apiVersion: 'apiextensions.k8s.io/v1',
      kind: 'CustomResourceDefinition',
      metadata: { name },
      spec: {
        group,
        scope,
        names: { kind, plural },
        versions: [{ name: version, served: true, storage: true, schema }],
      },
    });
    await kubectl(['wait', '--for=condition=Established', `crd/${name}`, '--timeout=20s']);
    made.push(name);
  }
  return async () => void (made.length > 0 && (await kubectl(['delete', 'crd', ...made])));
}

/** Refuses, as Volcano's webhook does, a PodGroup whose queue or a Queue whose parent is missing, also in a dry run. */
export async function standInVolcano() {
  const apiVersion = 'scheduling.volcano.sh/v1beta1';
  const removeCrds = await standInCrds(apiVersion, { Queue: 'Cluster', PodGroup: 'Namespaced' });
  const cwd = scratchDir('volcano-webhook');
  const request = 'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=webhook';
  await run('openssl', [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], { cwd });
  const [key, cert] = ['key', 'cert'].map((file) => readFileSync(join(cwd, file)));
  const server = createServer({ key, cert }, async (incoming, outgoing) => {
    const { request, ...review } = (await json(incoming)) as any;
    const queue = request.object.spec.queue ?? request.object.spec.parent;
    const allowed = !queue || (await kubectl(['get', 'queue', queue], { allowFailure: true })).status === 0;
    const response = { uid: request.uid, allowed, status: { message: 'unable to find queue' } };
    outgoing.setHeader('content-type', 'application/json').end(JSON.stringify({ ...review, response }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const name = 'volcano.openflow.test';
  const rule = { apiGroups: ['scheduling.volcano.sh'], apiVersions: ['*'], operations: ['CREATE'], resources: ['*'] };
  const clientConfig = { url, caBundle: cert!.toString('base64') };
  await apply({
    apiVersion: 'admissionregistration.k8s.io/v1',
    kind: 'ValidatingWebhookConfiguration',
    metadata: { name },
    webhooks: [{ name, clientConfig, rules: [rule], sideEffects: 'NoneOnDryRun', admissionReviewVersions: ['v1'] }],
  });
  const input = JSON.stringify({ apiVersion, kind: 'Queue', metadata: { name: 'probe' }, spec: { parent: 'none' } });
  const probe = () => kubectl(['create', '--dry-run=server', '-f', '-'], { input, allowFailure: true });
  await waitFor('the webhook', async () => (await probe()).stderr.includes('unable to find'), { timeoutMs: 20_000 });
  return async () => {
    await kubectl(['delete', 'validatingwebhookconfiguration', name]);
    server.close().closeAllConnections();
    await removeCrds();
  };
}

/** The uids of a workload's objects that are not being deleted, by `kind/name`. No kubelet ends a deleted pod here. */
export async function objectsOf(namespace: string, workload: string): Promise<Record<string, string>> {
  const selector = `openflow/chart,openflow/workload=${workload}`;
  const { items } = await getJson(['jobs,pods,configmaps,services', '-n', namespace, '-l', selector]);
  const live = items.filter(({ metadata }: any) => !metadata.deletionTimestamp);
  return Object.fromEntries(live.map(({ kind, metadata }: any) => [`${kind}/${metadata.name}`, metadata.uid]));
}

/** The same for what was synthesized, with any uid. */
export function expectedOf(objects: any[], workload: string): Record<string, unknown> {
  const wanted = objects.filter(
    ({ kind, metadata }) =>
      ['Job', 'Pod', 'ConfigMap', 'Service'].includes(kind) && metadata.labels['openflow/workload'] === workload,
  );
  expect(wanted.length).toBeGreaterThan(1);
  return Object.fromEntries(wanted.map(({ kind, metadata }) => [`${kind}/${metadata.name}`, expect.any(String)]));
}
