import { randomBytes } from 'node:crypto';
import { chmodSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { apply, getJson } from './kubectl';
import { VOLUMES_DIR } from './paths';
import { waitFor } from './wait-for';

export interface SharedVolume {
  readonly claimName: string;
  /** Where the test process finds the volume's files. */
  readonly hostPath: string;
}

export interface VolumePool {
  readonly storageClass: string;
  /** How many claims of each access mode can be served. A volume is not reused. */
  readonly count: number;
  /** A Kubernetes quantity, such as `1Gi`. It decides which claims fit and is not enforced. */
  readonly size: string;
}

/** A new, bound ReadWriteMany claim that any user can write to, in a namespace that already exists. */
export async function sharedVolume(namespace: string): Promise<SharedVolume> {
  const size = '10Gi';
  const volume = hostPathVolume('shared', '', 'ReadWriteMany', size);
  const claimName = volume.metadata.name;
  await apply({ ...volume, spec: { ...volume.spec, claimRef: { namespace, name: claimName } } });
  await apply({
    apiVersion: 'v1',
    kind: 'PersistentVolumeClaim',
    metadata: { namespace, name: claimName },
    spec: {
      storageClassName: '',
      volumeName: volume.metadata.name,
      accessModes: volume.spec.accessModes,
      resources: { requests: { storage: size } },
    },
  });
  await waitFor(
    `the claim ${namespace}/${claimName} to be bound`,
    async () => (await getJson(['pvc', '-n', namespace, claimName])).status.phase === 'Bound',
    { intervalMs: 100 },
  );
  return { claimName, hostPath: volume.spec.hostPath.path };
}

/** Stands in for a provisioner: a StorageClass, and volumes waiting for ReadWriteOncePod and ReadWriteOnce claims. */
export async function makeVolumes({ storageClass, count, size }: VolumePool): Promise<void> {
  // One volume cannot offer ReadWriteOncePod together with another mode.
  const volumes = ['ReadWriteOncePod', 'ReadWriteOnce'].flatMap((mode) =>
    Array.from({ length: count }, () => hostPathVolume(storageClass, storageClass, mode, size)),
  );
  await apply({
    apiVersion: 'storage.k8s.io/v1',
    kind: 'StorageClass',
    metadata: { name: storageClass },
    provisioner: 'kubernetes.io/no-provisioner',
  });
  await apply(volumes);
}

function hostPathVolume(prefix: string, storageClassName: string, accessMode: string, size: string) {
  const name = `${prefix}-${randomBytes(4).toString('hex')}`;
  const path = join(VOLUMES_DIR, name);
  mkdirSync(path, { recursive: true });
  // The kubelet does not apply fsGroup to a hostPath volume.
  chmodSync(path, 0o777);
  return {
    apiVersion: 'v1',
    kind: 'PersistentVolume',
    metadata: { name },
    spec: {
      storageClassName,
      accessModes: [accessMode],
      capacity: { storage: size },
      hostPath: { path, type: 'Directory' },
    },
  };
}
