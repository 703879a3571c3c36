import { join } from 'node:path';
import { freePorts } from '../free-ports';
import { AUDIT_LOG, KUBECONFIG, RUN_DIR } from '../paths';
import { callApi } from './api-client';
import { configFile } from './config-file';
import { ADMIN, CA, SERVER, writeCredentials } from './credentials';
import { untilUp, type Daemons } from './daemons';
import { NODE_IP, SERVICE_CIDR } from './network';

const AUDIT_POLICY = {
  apiVersion: 'audit.k8s.io/v1',
  kind: 'Policy',
  omitStages: ['RequestReceived'],
  rules: [{ level: 'Metadata', userGroups: ['system:serviceaccounts'] }],
};

const SCHEDULER_CONFIGURATION = {
  apiVersion: 'kubescheduler.config.k8s.io/v1',
  kind: 'KubeSchedulerConfiguration',
  clientConnection: { kubeconfig: KUBECONFIG },
  leaderElection: { leaderElect: false },
  // Volcano and YuniKorn do not run here. Pods that name them are placed like any other.
  profiles: ['default-scheduler', 'volcano', 'yunikorn'].map((schedulerName) => ({ schedulerName })),
};

/** Starts etcd and the API server, and returns the API server's URL once it is ready. */
export async function startApiServer(daemons: Daemons, withNode: boolean): Promise<string> {
  const { apiPort, etcdPort, etcdPeerPort } = await freePorts('apiPort', 'etcdPort', 'etcdPeerPort');
  // Pods must reach the API server. Without a node, nothing but this machine may.
  const address = withNode ? NODE_IP : '127.0.0.1';
  const url = `https://${address}:${apiPort}`;
  const etcdUrl = `http://127.0.0.1:${etcdPort}`;

  daemons.start('etcd', {
    'data-dir': join(RUN_DIR, 'etcd'),
    'listen-client-urls': etcdUrl,
    'advertise-client-urls': etcdUrl,
    'listen-peer-urls': `http://127.0.0.1:${etcdPeerPort}`,
    'unsafe-no-fsync': true,
    'log-level': 'warn',
  });
  await writeCredentials(url);
  daemons.start('kube-apiserver', {
    'etcd-servers': etcdUrl,
    'bind-address': address,
    'advertise-address': address,
    'secure-port': apiPort,
    'service-cluster-ip-range': SERVICE_CIDR,
    'tls-cert-file': SERVER.cert,
    'tls-private-key-file': SERVER.key,
    'client-ca-file': CA.cert,
    'kubelet-client-certificate': ADMIN.cert,
    'kubelet-client-key': ADMIN.key,
    'kubelet-preferred-address-types': 'InternalIP',
    'service-account-issuer': 'https://kubernetes.default.svc',
    'service-account-key-file': SERVER.key,
    'service-account-signing-key-file': SERVER.key,
    'authorization-mode': 'RBAC',
    'enable-admission-plugins': 'PodSecurity,ResourceQuota,LimitRanger,OwnerReferencesPermissionEnforcement',
    'audit-policy-file': configFile('audit-policy.yaml', AUDIT_POLICY),
    'audit-log-path': AUDIT_LOG,
    // Megabytes. The suites read one file, so it must not rotate.
    'audit-log-maxsize': 100_000,
    // An endpoint cannot be on loopback, and no kubelet would ever lift the "not ready" taint.
    ...(!withNode && { 'endpoint-reconciler-type': 'none', 'disable-admission-plugins': 'TaintNodesByCondition' }),
  });
  await untilUp('the API server', () => callApi(`${url}/readyz`));
  return url;
}

/** Starts the controller manager and the scheduler, with their default rate limits so that timings stay realistic. */
export async function startControllers(daemons: Daemons, apiServerUrl: string, withNode: boolean): Promise<void> {
  daemons.start('kube-scheduler', { config: configFile('scheduler.yaml', SCHEDULER_CONFIGURATION), 'secure-port': 0 });
  daemons.start('kube-controller-manager', {
    kubeconfig: KUBECONFIG,
    'leader-elect': false,
    'secure-port': 0,
    'root-ca-file': CA.cert,
    'service-account-private-key-file': SERVER.key,
    // It would create the default folder, under /usr/libexec.
    'flex-volume-plugin-dir': join(RUN_DIR, 'volume-plugins'),
    // A claim whose first binding loses a race waits for the next pass, which is 15 seconds away by default.
    'pvclaimbinder-sync-period': '1s',
    // The lifecycle controller would evict the pods of a node that has no kubelet.
    controllers: withNode ? '*' : '*,-node-lifecycle-controller',
  });
  const namespace = `${apiServerUrl}/api/v1/namespaces/default`;
  await untilUp('the controller manager', () =>
    Promise.all([callApi(`${namespace}/serviceaccounts/default`), callApi(`${namespace}/configmaps/kube-root-ca.crt`)]),
  );
}
