import { join } from 'node:path';
import { apiServerUrl } from '../../rig';
import { CACHE_DIR } from '../../rig/paths';

export const ACCOUNT_DIR = '/var/run/secrets/kubernetes.io/serviceaccount';

/** Moved into the root whether or not something is mounted there. */
const IMAGE_PATHS = [
  ...['spark', 'flink', 'java', 'openflow', 'entrypoint.sh', 'decom.sh'].map((name) => `/opt/${name}`),
  ...['/docker-entrypoint.sh', '/tmp', '/dev/termination-log', '/dev/shm', '/var/run/secrets', '/var/data'],
  ...['/usr/lib/spark', '/usr/bin/entrypoint.sh'],
];

/** Not in the middle of another path or of a URL, unless that names a local file. */
const PATH_START = String.raw`(?:(?<![\w./+*})-])|(?<=(?:file|local)://|:-))`;

const escaped = (text: string) => text.replace(/[^\w/]/g, '\\$&');

export type Rewrite = (text: string) => string;

/**
 * Turns a container's paths into this machine's. A claim's files keep one path in all pods, since checkpoints hold it.
 * @param mounts - by mount path, the folder on this machine if it is not in the root
 */
export function rewriterFor(root: string, mounts: Record<string, string | undefined>): Rewrite {
  const targets = { ...mounts, [CACHE_DIR]: CACHE_DIR };
  const longestFirst = [...IMAGE_PATHS, ...Object.keys(targets)].sort((a, b) => b.length - a.length);
  const paths = new RegExp(`${PATH_START}(?:${longestFirst.map(escaped).join('|')})(?![\\w.-])`, 'g');
  return (text) =>
    text
      .replace(paths, (path) => targets[path] ?? join(root, path))
      .replace(/https:\/\/kubernetes\.default\.svc(\.cluster\.local)?(:443)?/g, apiServerUrl());
}

/** A leader copies rewritten settings into its workers' pods. This gives those paths back as the leader got them. */
export function withoutRoots<T>(pod: T, folder: string): T {
  return JSON.parse(JSON.stringify(pod).replace(new RegExp(`${escaped(folder)}/[^/"]+/roots/[^/"]+`, 'g'), ''));
}

/** A template goes back to the API server, and is rewritten once it is a pod. */
export function isPodTemplate(text: string): boolean {
  return /^\s*\{[^]*"kind": ?"Pod"|^kind: Pod$/m.test(text);
}
