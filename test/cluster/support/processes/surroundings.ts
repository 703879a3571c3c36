import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { delimiter, join } from 'node:path';
import { apiServerUrl } from '../../rig';
import { ACCOUNT_DIR } from './paths';
import type { Variables } from './variables';

/** Stands in for a pod's own network, home and credentials. Returns the variables that point at them. */
export function surround(pod, root: string): Variables {
  const [home, tmp] = [join(root, 'home'), join(root, 'tmp')];
  mkdirSync(home, { recursive: true });
  // Java resolves no other name, so a default such as a cloud's endpoint leads nowhere.
  const hosts = join(root, 'hosts');
  writeFileSync(hosts, `127.0.0.1 localhost ${hostname()}\n`);
  writeJava(root, {
    'user.home': home,
    'java.io.tmpdir': tmp,
    'java.net.preferIPv4Stack': 'true',
    'jdk.net.hosts.file': hosts,
    'spark.kubernetes.driver.master': apiServerUrl(),
    'spark.connect.grpc.binding.address': pod.status.podIP,
  });

  const server = new URL(apiServerUrl());
  return {
    HOME: home,
    TMPDIR: tmp,
    HOSTNAME: pod.spec.hostname ?? pod.metadata.name,
    KUBERNETES_SERVICE_HOST: server.hostname,
    KUBERNETES_SERVICE_PORT: server.port,
    ...(existsSync(join(root, ACCOUNT_DIR, 'token')) && { KUBECONFIG: writeKubeconfig(pod, root) }),
    SPARK_LOCAL_IP: pod.status.podIP,
    AWS_EC2_METADATA_DISABLED: 'true',
    PIP_CONFIG_FILE: '/dev/null',
    PYTHONDONTWRITEBYTECODE: '1',
  };
}

function writeJava(root: string, properties: Record<string, string>): void {
  const java = process.env
    .PATH!.split(delimiter)
    .map((folder) => join(folder, 'java'))
    .find(existsSync);
  const options = Object.entries(properties).map(([key, value]) => `'-D${key}=${value}'`);
  const bin = join(root, 'opt/java/openjdk/bin');
  mkdirSync(bin, { recursive: true });
  const script = `#!/bin/sh\nexec '${java}' -XX:-UsePerfData ${options.join(' ')} "$@"\n`;
  writeFileSync(join(bin, 'java'), script, { mode: 0o755 });
}

/** The engines' client looks for the account's files at a fixed path, and otherwise reads this. */
function writeKubeconfig({ metadata: { namespace } }, root: string): string {
  const [name, file, account] = ['pod', join(root, 'kubeconfig'), join(root, ACCOUNT_DIR)];
  const config = {
    apiVersion: 'v1',
    kind: 'Config',
    'current-context': name,
    contexts: [{ name, context: { cluster: name, user: name, namespace } }],
    clusters: [{ name, cluster: { server: apiServerUrl(), 'certificate-authority': join(account, 'ca.crt') } }],
    users: [{ name, user: { token: readFileSync(join(account, 'token'), 'utf8') } }],
  };
  writeFileSync(file, JSON.stringify(config), { mode: 0o600 });
  return file;
}
