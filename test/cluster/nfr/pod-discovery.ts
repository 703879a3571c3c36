import { renameSync, writeFileSync } from 'node:fs';
import { getJson } from '../rig';

/**
 * Debian builds Prometheus without its Kubernetes discovery. This writes, for `file_sd_configs`, the
 * targets and labels that the role `pod` would give, and returns a function that stops it.
 */
export function discoverPods({ namespaces, selectors }: any, file: string): () => Promise<void> {
  const targetsOf = ({ metadata, spec, status }: any) =>
    spec.containers
      .flatMap(({ ports = [] }: any) => ports)
      .map(({ name, containerPort }: any) => ({
        targets: [`${status.podIP}:${containerPort}`],
        labels: {
          __meta_kubernetes_namespace: metadata.namespace,
          __meta_kubernetes_pod_name: metadata.name,
          __meta_kubernetes_pod_phase: status.phase,
          __meta_kubernetes_pod_container_port_name: name,
          ...Object.fromEntries(
            Object.entries(metadata.labels).map(([key, value]) => [
              `__meta_kubernetes_pod_label_${key.replace(/\W/g, '_')}`,
              value,
            ]),
          ),
        },
      }));
  const write = async () => {
    const { items } = await getJson(['pods', '-n', namespaces.names[0], '-l', selectors[0].label]);
    writeFileSync(`${file}.new`, JSON.stringify(items.filter(({ status }: any) => status.podIP).flatMap(targetsOf)));
    renameSync(`${file}.new`, file);
  };
  let writing = write();
  const timer = setInterval(() => (writing = writing.then(write)), 2000);
  return () => {
    clearInterval(timer);
    return writing;
  };
}
