import { Resolver } from 'node:dns/promises';
import { join } from 'node:path';
import { run } from '../command';
import { KUBECONFIG, LOGS_DIR, RUN_DIR } from '../paths';
import { callApi } from './api-client';
import { machineSize, type Amounts } from './caps';
import { configFile } from './config-file';
import { CONTAINERD_SOCKET } from './containerd';
import { CA, SERVER } from './credentials';
import { untilUp, type Daemons } from './daemons';
import { API_SERVICE_IP, BRIDGE, NODE_IP, NODE_NAME, POD_CIDR, SERVICE_CIDR } from './network';

const KUBELET_CONFIG = {
  apiVersion: 'kubelet.config.k8s.io/v1beta1',
  kind: 'KubeletConfiguration',
  containerRuntimeEndpoint: `unix://${CONTAINERD_SOCKET}`,
  authentication: { x509: { clientCAFile: CA.cert } },
  tlsCertFile: SERVER.cert,
  tlsPrivateKeyFile: SERVER.key,
  clusterDomain: 'cluster.local',
  clusterDNS: [NODE_IP],
  resolvConf: '',
  podLogsDir: join(LOGS_DIR, 'pods'),
  volumePluginDir: join(RUN_DIR, 'volume-plugins'),
  failSwapOn: false,
  oomScoreAdj: 0,
  // A full disk must not evict pods, or delete images that cannot be pulled again.
  evictionHard: { 'memory.available': '0%', 'nodefs.available': '0%', 'imagefs.available': '0%' },
  imageGCHighThresholdPercent: 100,
};

const KUBE_PROXY_CONFIG = {
  apiVersion: 'kubeproxy.config.k8s.io/v1alpha1',
  kind: 'KubeProxyConfiguration',
  clientConnection: { kubeconfig: KUBECONFIG },
  mode: 'iptables',
  clusterCIDR: POD_CIDR,
  oomScoreAdj: 0,
  // Zero leaves each as it is. The table's size is a setting of the whole machine.
  conntrack: { maxPerCore: 0, min: 0, tcpEstablishedTimeout: '0s', tcpCloseWaitTimeout: '0s' },
};

const COREFILE = `cluster.local in-addr.arpa {
  bind ${NODE_IP}
  errors
  kubernetes {
    kubeconfig "${KUBECONFIG}"
    pods insecure
  }
}
. {
  bind ${NODE_IP}
  template ANY ANY {
    rcode NXDOMAIN
  }
}
`;

/** There is no default route, so a call to anything but a pod or a Service fails at once. */
export async function createNodeNetwork(): Promise<void> {
  const commands = [
    'link set lo up',
    // A bridge with no address of its own takes that of a pod, and changes it as pods come and go.
    `link add ${BRIDGE} address 02:00:00:00:00:01 type bridge`,
    `address add ${POD_CIDR.replace(/^[^/]+/, NODE_IP)} dev ${BRIDGE}`,
    `link set ${BRIDGE} up`,
    `route add ${SERVICE_CIDR} dev ${BRIDGE}`,
  ];
  await run('ip', ['-batch', '-'], { input: `${commands.join('\n')}\n` });
}

/** Starts the kubelet, kube-proxy and CoreDNS, and waits until a pod could use all three. */
export async function startNode(daemons: Daemons, apiServerUrl: string, podsCap: Amounts): Promise<void> {
  // The kubelet takes the machine's size for the node's. What is not reserved is allocatable, and it caps pods at that.
  const { memory, processes } = machineSize();
  const systemReserved = { memory: String(memory - podsCap.memory), pid: String(processes - podsCap.processes) };
  daemons.start('kubelet', {
    config: configFile('kubelet.yaml', { ...KUBELET_CONFIG, systemReserved }),
    kubeconfig: KUBECONFIG,
    'root-dir': join(RUN_DIR, 'kubelet'),
    'node-ip': NODE_IP,
  });
  daemons.start('coredns', { conf: configFile('Corefile', COREFILE) });

  await untilUp('the node to register', () => callApi(`${apiServerUrl}/api/v1/nodes/${NODE_NAME}`));
  daemons.start('kube-proxy', { config: configFile('kube-proxy.yaml', KUBE_PROXY_CONFIG) });

  await untilUp('the node to accept pods', async () => {
    const node = JSON.parse(await callApi(`${apiServerUrl}/api/v1/nodes/${NODE_NAME}`));
    return !node.spec.taints?.length;
  });
  await untilUp('kube-proxy', async () => (await run('iptables-save', ['-t', 'nat'])).stdout.includes(API_SERVICE_IP));
  const resolver = new Resolver({ timeout: 500, tries: 1 });
  resolver.setServers([NODE_IP]);
  await untilUp('CoreDNS', () => resolver.resolve4('kubernetes.default.svc.cluster.local'));
}
