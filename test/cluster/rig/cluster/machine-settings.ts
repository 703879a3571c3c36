import { existsSync, readFileSync } from 'node:fs';

/** Settings of the whole machine that the kubelet writes. Inside the node, plain files hide them. */
export const SHADOWED_SETTINGS = [
  '/proc/sys/vm/overcommit_memory',
  '/proc/sys/vm/panic_on_oom',
  '/proc/sys/kernel/panic',
  '/proc/sys/kernel/panic_on_oops',
  '/proc/sys/kernel/keys/root_maxkeys',
  '/proc/sys/kernel/keys/root_maxbytes',
];

/** Settings that the node's programs would change if their namespaces or configuration were wrong. */
const OTHER_SETTINGS = [
  '/proc/sys/kernel/hostname',
  '/proc/sys/net/ipv4/ip_forward',
  '/proc/sys/net/ipv4/conf/all/route_localnet',
  '/proc/sys/net/bridge/bridge-nf-call-iptables',
  '/proc/sys/net/netfilter/nf_conntrack_max',
  '/sys/module/nf_conntrack/parameters/hashsize',
];

/** Records the machine's settings. The function that it returns throws if any has changed since. */
export function watchMachineSettings(): () => void {
  const read = (path: string) => readFileSync(path, 'utf8').trim();
  const before = [...SHADOWED_SETTINGS, ...OTHER_SETTINGS]
    .filter((path) => existsSync(path))
    .map((path) => ({ path, value: read(path) }));

  return () => {
    const changes = before
      .filter(({ path, value }) => read(path) !== value)
      .map(({ path, value }) => `${path} was ${value} and is now ${read(path)}`);
    if (changes.length > 0) {
      throw new Error(`The machine's settings changed while the node ran:\n  ${changes.join('\n  ')}`);
    }
  };
}
