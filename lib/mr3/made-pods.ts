import type { EnvVar, HostAlias, Toleration } from 'kubernetes-types/core/v1';
import type { RenderedPod } from '../core/synthesis/inspection';
import { canonical, sortedEntries, unlessEmpty } from '../core/util/json';
import type { Container, PodTemplate, Volume } from '../core/kubernetes/types';
import { PodRole } from '../core/model/types';
import type { VolumeSource } from '../core/props/mount';
import { LAUNCH_ENV } from './env-keys';
import { listIn, pairsIn, type Settings } from './files';
import type { Side } from './layout';
import { toAffinity } from './pod-keys';
import { resources, resourcesOf, shuffleMemory } from './sizes';
import { claimsKey } from './volume-keys';

/** The pods that MR3 documents for these settings. The names of their containers and volumes are stand-ins. */
export function podsMadeFrom(settings: Settings, handedOn: readonly EnvVar[]): RenderedPod[] {
  return (['master', 'worker'] as const).map((side) => ({
    role: side === 'master' ? PodRole.LEADER : PodRole.WORKER,
    title: side,
    mainContainer: side,
    template: canonical(podOf(side, settings, handedOn)),
  }));
}

export function toHostAliases(addresses: Iterable<readonly [string, string | undefined]>): HostAlias[] | undefined {
  return unlessEmpty(sortedEntries(addresses).map(([name, ip = '']) => ({ ip, hostnames: [name] })));
}

function podOf(side: Side, settings: Settings, handedOn: readonly EnvVar[]): PodTemplate {
  const prefix = `mr3.k8s.pod.${side}`;
  const mapIn = (key: string): Record<string, string> | undefined =>
    unlessEmpty(Object.fromEntries(pairsIn(settings, key).map(([name, value = '']) => [name, value])));
  const mounts = mountsOf(side, settings);
  const [affinity] = listIn(settings, `${prefix}.node.affinity.specs`);
  const container: Container = {
    name: side,
    image: settings.get('DOCKER_SPARK_IMG'),
    imagePullPolicy: settings.get('mr3.k8s.pod.image.pull.policy'),
    command: [settings.get(`mr3.k8s.${side}.command`) ?? ''],
    env: pairsIn(settings, LAUNCH_ENV[side]).map(([name, value]) =>
      value === undefined ? (handedOn.find((each) => each.name === name) ?? { name }) : { name, value },
    ),
    resources: resourcesOf(side, settings),
    volumeMounts: mounts.map(([mountPath], index) => ({ name: `volume-${index}`, mountPath })),
  };
  const shuffle = side === 'worker' ? shuffleMemory(settings) : 0;
  return {
    metadata: { labels: side === 'master' ? mapIn('mr3.k8s.master.pod.additional.labels') : undefined },
    spec: {
      serviceAccountName: settings.get(`${side.toUpperCase()}_SERVICE_ACCOUNT`),
      imagePullSecrets: unlessEmpty(listIn(settings, 'mr3.k8s.pod.image.pull.secrets').map((name) => ({ name }))),
      hostAliases: toHostAliases(pairsIn(settings, 'mr3.k8s.host.aliases')),
      nodeSelector: mapIn(`${prefix}.node.selector`),
      tolerations: unlessEmpty(listIn(settings, `${prefix}.toleration.specs`).map(toToleration)),
      affinity: affinity ? toAffinity(affinity.split(':')) : undefined,
      initContainers: side === 'worker' ? initContainersOf(settings) : undefined,
      containers: [
        container,
        // MR3 documents this container's memory, and no CPU.
        ...(shuffle ? [{ name: 'shuffle-handler', image: container.image, resources: resources(0, shuffle) }] : []),
      ],
      volumes: mounts.map(([, source], index): Volume => ({ name: `volume-${index}`, ...source })),
    },
  };
}

function toToleration(spec: string): Toleration {
  const [key, operator, value, effect, seconds] = spec.split(':');
  return { key, operator, value: value || undefined, effect, tolerationSeconds: seconds ? Number(seconds) : undefined };
}

function initContainersOf(settings: Settings): Container[] | undefined {
  const get = (key: string): string | undefined => settings.get(`mr3.k8s.pod.worker.${key}`);
  if (!get('security.context.sysctls') && !get('init.container.command')) return undefined;
  return [{ name: 'init', image: get('init.container.image'), securityContext: { privileged: true } }];
}

function mountsOf(side: Side, settings: Settings): (readonly [path: string, VolumeSource])[] {
  const get = (key: string): string => settings.get(key) ?? '';
  const prefix = `mr3.k8s.pod.${side}`;
  const scriptsClaim = [get('WORK_DIR_PERSISTENT_VOLUME_CLAIM'), get('WORK_DIR_PERSISTENT_VOLUME_CLAIM_MOUNT_DIR')];
  const claims = scriptsClaim[0] ? (side === 'master' ? [scriptsClaim] : []) : pairsIn(settings, claimsKey(side));
  const secret = side === 'master' ? 'KEYTAB' : 'WORKER';
  const keys = get(`CREATE_${secret}_SECRET`) === 'true' ? [get(`SPARK_${secret}_SECRET`)] : [];
  const hostPaths = [...listIn(settings, `${prefix}.hostpaths`), ...listIn(settings, `${prefix}.additional.hostpaths`)];
  const spec = {
    storageClassName: settings.get('mr3.k8s.local.dir.persistentvolume.storageclass'),
    resources: { requests: { storage: get('mr3.k8s.local.dir.persistentvolume.storage') } },
  };
  return [
    [get('CONF_DIR_MOUNT_DIR'), { configMap: { name: get('SPARK_CONF_DIR_CONFIGMAP') } }],
    ...keys.map((secretName) => [get('KEYTAB_MOUNT_DIR'), { secret: { secretName } }] as const),
    ...listIn(settings, `${prefix}.emptydirs`).map((path) => [path, { emptyDir: {} }] as const),
    ...hostPaths.map((path) => [path, { hostPath: { path } }] as const),
    ...claims.map(([claimName = '', path = '']) => [path, { persistentVolumeClaim: { claimName } }] as const),
    ...listIn(settings, `mr3.k8s.${side}.local.dir.persistentvolumes`).map(
      (path) => [path, { ephemeral: { volumeClaimTemplate: { spec } } }] as const,
    ),
  ];
}
