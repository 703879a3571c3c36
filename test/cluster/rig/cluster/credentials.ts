import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { run } from '../command';
import { KUBECONFIG, RUN_DIR } from '../paths';
import { API_SERVICE_IP, NODE_IP, NODE_NAME } from './network';

const PKI_DIR = join(RUN_DIR, 'pki');
const keyPair = (name: string) => ({ cert: join(PKI_DIR, `${name}.crt`), key: join(PKI_DIR, `${name}.key`) });
type KeyPair = ReturnType<typeof keyPair>;

export const CA = keyPair('ca');
/** Served by the API server and the kubelet. Its key also signs service account tokens. */
export const SERVER = keyPair('server');
/** Used by the suites and by every component, so the audit log holds only what workloads do. */
export const ADMIN = keyPair('admin');

const SERVER_NAMES = [
  ...['127.0.0.1', NODE_IP, API_SERVICE_IP].map((address) => `IP:${address}`),
  ...['', '.default', '.default.svc', '.default.svc.cluster.local'].map((suffix) => `DNS:kubernetes${suffix}`),
  `DNS:${NODE_NAME}`,
];

/** Makes new certificates, and the administrator's kubeconfig. */
export async function writeCredentials(apiServerUrl: string): Promise<void> {
  mkdirSync(PKI_DIR, { recursive: true });
  await issue(CA, '/CN=openflow-test-ca', ['-addext', 'keyUsage=critical,keyCertSign']);
  const signedByCa = ['-CA', CA.cert, '-CAkey', CA.key, '-addext', 'basicConstraints=critical,CA:FALSE'];
  await Promise.all([
    issue(SERVER, '/CN=openflow-test', [...signedByCa, '-addext', `subjectAltName=${SERVER_NAMES.join(',')}`]),
    issue(ADMIN, '/O=system:masters/CN=admin', signedByCa),
  ]);

  const name = 'openflow-test';
  const data = (path: string) => readFileSync(path, 'base64');
  const kubeconfig = {
    apiVersion: 'v1',
    kind: 'Config',
    'current-context': name,
    contexts: [{ name, context: { cluster: name, user: name } }],
    clusters: [{ name, cluster: { server: apiServerUrl, 'certificate-authority-data': data(CA.cert) } }],
    users: [{ name, user: { 'client-certificate-data': data(ADMIN.cert), 'client-key-data': data(ADMIN.key) } }],
  };
  writeFileSync(KUBECONFIG, stringify(kubeconfig, { lineWidth: 0 }), { mode: 0o600 });
}

async function issue({ cert, key }: KeyPair, subject: string, options: string[]): Promise<void> {
  // RSA, because Spark's Kubernetes client needs an extra jar to read an EC key.
  const request = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '30'];
  await run('openssl', [...request, '-subj', subject, '-keyout', key, '-out', cert, ...options]);
}
