import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../command';
import { scratchDir } from '../context';
import { apply } from '../kubectl';

/** The API server shares loopback with the suites on both tiers. */
export const WEBHOOK_HOST = '127.0.0.1';

const NAMESPACE = 'kueue-system';
const SUBJECT_NAMES = [`IP:${WEBHOOK_HOST}`, 'DNS:kueue-ca', `DNS:kueue-webhook-service.${NAMESPACE}.svc`];

export interface WebhookCertificate {
  /** Holds tls.crt and tls.key. */
  readonly folder: string;
  /** The certificate in base64. It is its own authority. */
  readonly caBundle: string;
}

/**
 * Makes the webhooks' certificate, and puts it in Kueue's Secret.
 *
 * With its certificate rotator off, Kueue needs files in /etc. So the rotator stays on, and gets a certificate that it
 * has no reason to replace: one with both of its DNS names, more than 90 days to live, and a PKCS #1 key.
 */
export async function installCertificate(): Promise<WebhookCertificate> {
  const folder = scratchDir('kueue-certificate');
  const openssl = (args: string[]) => run('openssl', args, { cwd: folder });
  await openssl(['genrsa', '-traditional', '-out', 'tls.key', '2048']);
  const subject = ['-subj', '/CN=kueue-ca', '-addext', `subjectAltName=${SUBJECT_NAMES.join(',')}`];
  await openssl(['req', '-x509', '-days', '365', '-key', 'tls.key', '-out', 'tls.crt', ...subject]);

  const cert = readFileSync(join(folder, 'tls.crt'), 'base64');
  const key = readFileSync(join(folder, 'tls.key'), 'base64');
  await apply([
    { apiVersion: 'v1', kind: 'Namespace', metadata: { name: NAMESPACE } },
    {
      apiVersion: 'v1',
      kind: 'Secret',
      metadata: { namespace: NAMESPACE, name: 'kueue-webhook-server-cert' },
      data: { 'ca.crt': cert, 'ca.key': key, 'tls.crt': cert, 'tls.key': key },
    },
  ]);
  return { folder, caBundle: cert };
}
