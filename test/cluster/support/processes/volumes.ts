import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { api, entriesOf, Waiting } from './api';
import { isPodTemplate, rewriterFor, type Rewrite } from './paths';
import { fieldOf } from './variables';

interface File {
  readonly path: string;
  readonly content: string | Buffer;
  readonly mode?: number;
}

/** Puts a container's volumes into its root, and returns how its paths are rewritten. */
export async function mountVolumes(pod, container, root: string, emptyDirs: string): Promise<Rewrite> {
  const mounts = await Promise.all(
    (container.volumeMounts ?? []).map(async ({ name, mountPath, subPath = '' }) => {
      const volume = pod.spec.volumes.find((each) => each.name === name);
      const claimed = await hostPathOf(pod, volume);
      return { volume, subPath, path: mountPath.replace(/\/$/, ''), claimed: claimed && join(claimed, subPath) };
    }),
  );
  const rewrite = rewriterFor(root, Object.fromEntries(mounts.map(({ path, claimed }) => [path, claimed])));

  for (const { volume, subPath, path, claimed } of mounts.sort((a, b) => a.path.length - b.path.length)) {
    const target = join(root, path);
    rmSync(target, { recursive: true, force: true });
    mkdirSync(dirname(target), { recursive: true });
    const folder = claimed ?? (volume.emptyDir && join(emptyDirs, volume.name, subPath));
    if (folder) {
      if (!existsSync(folder)) mkdirSync(folder, { recursive: true });
      symlinkSync(folder, target);
      continue;
    }
    if (!subPath) mkdirSync(target);
    for (const { path: name, content, mode } of await filesOf(pod, volume)) {
      if (relative(subPath, name).startsWith('..')) continue;
      const file = join(target, relative(subPath, name));
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, typeof content === 'string' && !isPodTemplate(content) ? rewrite(content) : content, {
        mode,
      });
    }
  }
  return rewrite;
}

async function hostPathOf({ metadata }, { name, persistentVolumeClaim, ephemeral }): Promise<string | undefined> {
  if (!persistentVolumeClaim && !ephemeral) return undefined;
  const claimName = persistentVolumeClaim?.claimName ?? `${metadata.name}-${name}`;
  const claim = await api(`namespaces/${metadata.namespace}/persistentvolumeclaims/${claimName}`);
  return (await api(`persistentvolumes/${claim.spec.volumeName}`)).spec.hostPath.path;
}

async function filesOf(pod, volume): Promise<File[]> {
  const { defaultMode } = volume.projected ?? volume.configMap ?? volume.secret ?? volume.downwardAPI ?? {};
  const files = await Promise.all<File[]>((volume.projected?.sources ?? [volume]).map((each) => project(pod, each)));
  return files.flat().map((file) => ({ ...file, mode: file.mode ?? defaultMode }));
}

async function project(pod, { name, configMap, secret, downwardAPI, serviceAccountToken }): Promise<File[]> {
  if (serviceAccountToken)
    return [{ path: serviceAccountToken.path, content: await tokenOf(pod, serviceAccountToken) }];
  if (downwardAPI)
    return downwardAPI.items.map((item) => ({ ...item, content: fieldOf(pod, item.fieldRef.fieldPath) }));
  const source = configMap ?? secret;
  if (!source) throw new Error(`The kind of the volume ${name} is not supported.`);

  const entries = await entriesOf(
    pod,
    secret ? 'secret' : 'configmap',
    source.secretName ?? source.name,
    source.optional,
  );
  const items = source.items ?? Object.keys(entries).map((key) => ({ key, path: key }));
  return items.flatMap((item) => {
    if (item.key in entries) return { ...item, content: entries[item.key] };
    if (source.optional) return [];
    throw new Waiting('ContainerCreating', `A volume references the non-existent key ${item.key}`);
  });
}

async function tokenOf({ metadata: { namespace, name, uid }, spec }, { audience, expirationSeconds }): Promise<Buffer> {
  const boundObjectRef = { apiVersion: 'v1', kind: 'Pod', name, uid };
  const { status } = await api(`namespaces/${namespace}/serviceaccounts/${spec.serviceAccountName}/token`, {
    spec: { audiences: audience ? [audience] : [], expirationSeconds, boundObjectRef },
  });
  return Buffer.from(status.token);
}
