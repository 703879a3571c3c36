import { parseQuantity } from '../../core/kubernetes/quantity';
import type { Use } from '../expression';
import { mountCall, sizeOf, type Fields } from '../expression';
import type { Field } from './field';
import type { Pod } from './pod';

/** What one source, a template or the application, says about a pod's volumes. */
export interface Mounting {
  readonly volumes: readonly Field[];
  /** Those of Spark's own container. */
  readonly mounts: readonly Field[];
  /** The other containers. */
  readonly containers: readonly Field[];
}

/** A volume stays unread unless it is mounted, so its name is looked at without that. */
const byName = (volumes: readonly Field[]): Map<string, Field> =>
  new Map(volumes.map((volume) => [volume.peek('name'), volume]));

export function readVolumes(pod: Pod, template: Mounting, own: Mounting): void {
  const volumes = byName([...template.volumes, ...own.volumes]);
  const declared = new Set<string>();
  const declare = (name: string): void => {
    if (!declared.has(name)) pod.add('overlay.spec.volumes', volumes.get(name));
    declared.add(name);
  };

  for (const [index, mount] of [...template.mounts, ...own.mounts].entries()) {
    const name = mount.get('name')?.text ?? '';
    const volume = volumes.get(name);
    const { mountPath, readOnly, subPath, subPathExpr, ...rare } = mount.without('name');
    if (!volume && index >= template.mounts.length) {
      pod.job.tell(mount, 'is left out, as under the operator: no volume has that name', 'Add it to volumes.');
    } else if (!volume || declared.has(name) || Object.keys(rare).length > 0) {
      declare(name);
      pod.add('overlay.container.volumeMounts', mount);
    } else {
      const options = {
        readOnly: readOnly || undefined,
        subPath: subPath || undefined,
        subPathExpr: subPathExpr || undefined,
      };
      declared.add(name);
      volume.skip();
      pod.job.clue(`"${name}"`, volume.at);
      pod.set(['volumes', name], volume, mountOf(String(mountPath), volume.without('name'), options));
    }
  }
  for (const container of [...template.containers, ...own.containers]) {
    for (const key of ['volumeMounts', 'volumeDevices'])
      for (const mount of container.get(key)?.items ?? []) declare(mount.peek('name'));
  }
  // A property or an injected container may mount a template's volume.
  for (const name of byName(template.volumes).keys()) declare(name);
}

/** The most specific factory that can say all of it. */
function mountOf(path: string, volume: Fields, options: Fields): Use {
  const [[kind, source] = ['emptyDir', {}], second] = Object.entries(volume) as [string, Fields][];
  const call = (factory: string, args: Fields[string][], more: Fields = {}): Use =>
    mountCall(factory, [path, ...args], { ...more, ...options });
  const is = (wanted: string, ...keys: string[]): boolean =>
    kind === wanted && !second && Object.entries(source).every(([key, value]) => keys.includes(key) || value === false);

  // That factory makes the claim read-only along with the mount, for every container.
  if (is('persistentVolumeClaim', 'claimName', 'readOnly') && !source.readOnly === !options.readOnly)
    return call('claim', [source.claimName]);
  if (is('configMap', 'name') && source.name) return call('configMap', [source.name]);
  if (is('secret', 'secretName') && source.secretName) return call('secret', [source.secretName]);
  if (is('hostPath', 'path', 'type'))
    return call('hostPath', [], { hostPath: source.path, type: source.type || undefined });
  if (is('nfs', 'server', 'path')) return call('nfs', [], { server: source.server, serverPath: source.path });
  const bytes = source.sizeLimit === undefined ? undefined : (parseQuantity(source.sizeLimit) ?? NaN);
  const isWhole = bytes === undefined || (bytes > 0 && Number.isSafeInteger(bytes / 1024));
  if (is('emptyDir', 'medium', 'sizeLimit') && isWhole && (source.medium || 'Memory') === 'Memory')
    return call('emptyDir', [], { sizeLimit: bytes && sizeOf(bytes), inMemory: source.medium ? true : undefined });
  return call('volume', [volume]);
}
