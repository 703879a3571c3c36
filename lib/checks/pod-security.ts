import type { SecurityContext } from 'kubernetes-types/core/v1';
import type { Inspection } from '../core/synthesis/inspection';
import { allContainers, type PodTemplate } from '../core/kubernetes/types';
import { checkRestrictedGang } from './placeholders';
import { POD_SECURITY } from './rules';

const BASELINE_CAPABILITIES = new Set(
  'AUDIT_WRITE CHOWN DAC_OVERRIDE FOWNER FSETID KILL MKNOD NET_BIND_SERVICE SETFCAP SETGID SETPCAP SETUID SYS_CHROOT'.split(
    ' ',
  ),
);
const SAFE_SYSCTLS = new Set([
  'kernel.shm_rmid_forced',
  ...[
    ...['ip_local_port_range', 'ip_unprivileged_port_start', 'ip_local_reserved_ports', 'ping_group_range'],
    ...['tcp_syncookies', 'tcp_fin_timeout', 'tcp_rmem', 'tcp_wmem'],
    ...['tcp_keepalive_time', 'tcp_keepalive_intvl', 'tcp_keepalive_probes'],
  ].map((name) => `net.ipv4.${name}`),
]);
const SELINUX_TYPES = new Set(['', 'container_t', 'container_init_t', 'container_kvm_t', 'container_engine_t']);
const RESTRICTED_VOLUMES = new Set(
  'configMap csi downwardAPI emptyDir ephemeral image persistentVolumeClaim projected secret'.split(' '),
);

/** The Pod Security Standards, as the API server's admission applies them. */
export function checkPodSecurity(inspection: Inspection): void {
  inspection.eachWorkload(({ pods, namespace, securityLevels }, report) => {
    const enforced = inspection
      .inNamespace('Namespace', namespace)
      .map(({ metadata }) => metadata.labels?.['pod-security.kubernetes.io/enforce']);
    const level = ['restricted', 'baseline'].find((each) => [...securityLevels, ...enforced].includes(each));
    if (!level) return;
    if (level === 'restricted') checkRestrictedGang(pods, report);
    for (const { title, template } of pods) {
      const baseline = [...baselineBreaches(template)];
      const breaches = level === 'restricted' ? [...baseline, ...restrictedBreaches(template)] : baseline;
      if (breaches.length === 0) continue;
      report(
        POD_SECURITY,
        `The ${title} breaks the Pod Security level ${level}: ${[...new Set(breaches)].join('; ')}.`,
        `Change that, or set podSecurity: PodSecurity.${baseline.length > 0 ? 'privileged' : 'baseline'}() ` +
          'on the cluster (on the workload, where it has none) if the namespace may allow it.',
      );
    }
  });
}

function* baselineBreaches({ metadata, spec }: PodTemplate): Generator<string> {
  for (const field of ['hostNetwork', 'hostPID', 'hostIPC'] as const) if (spec[field]) yield `it sets ${field}`;
  for (const { name, hostPath } of spec.volumes ?? []) if (hostPath) yield `volume "${name}" is of the type hostPath`;
  for (const { name } of spec.securityContext?.sysctls ?? []) if (!SAFE_SYSCTLS.has(name)) yield `it sets ${name}`;
  for (const [key, value] of Object.entries(metadata?.annotations ?? {})) {
    const isAppArmor = key.startsWith('container.apparmor.security.beta.kubernetes.io/');
    if (isAppArmor && !/^(runtime\/default|localhost\/.*|)$/.test(value)) yield `${key} turns AppArmor off`;
  }
  yield* unconfined(spec.securityContext ?? {}, 'it');
  for (const container of allContainers(spec)) {
    const subject = `container "${container.name}"`;
    const context = container.securityContext ?? {};
    if (context.privileged) yield `${subject} is privileged`;
    if ((context.procMount ?? 'Default') !== 'Default') yield `${subject} unmasks /proc`;
    if (container.ports?.some(({ hostPort }) => hostPort)) yield `${subject} has a hostPort`;
    for (const name of context.capabilities?.add ?? []) {
      if (!BASELINE_CAPABILITIES.has(name)) yield `${subject} adds ${name}`;
    }
    const { livenessProbe, readinessProbe, startupProbe, lifecycle } = container;
    const handlers = [livenessProbe, readinessProbe, startupProbe, lifecycle?.postStart, lifecycle?.preStop];
    if (handlers.some((each) => each?.httpGet?.host || each?.tcpSocket?.host)) yield `${subject} probes another host`;
    yield* unconfined(context, subject);
  }
}

function* unconfined(context: SecurityContext, subject: string): Generator<string> {
  if (context.seccompProfile?.type === 'Unconfined') yield `${subject} turns seccomp off`;
  if (context.appArmorProfile?.type === 'Unconfined') yield `${subject} turns AppArmor off`;
  if (context.windowsOptions?.hostProcess) yield `${subject} is a host process`;
  const { type = '', user, role } = context.seLinuxOptions ?? {};
  if (!SELINUX_TYPES.has(type) || user || role) yield `${subject} has custom SELinux options`;
}

function* restrictedBreaches({ spec }: PodTemplate): Generator<string> {
  for (const { name, ...source } of spec.volumes ?? []) {
    const type = Object.keys(source)[0] ?? 'emptyDir';
    if (!RESTRICTED_VOLUMES.has(type)) yield `volume "${name}" is of the type ${type}`;
  }
  const pod = spec.securityContext ?? {};
  if (pod.runAsUser === 0 || pod.runAsNonRoot === false) yield 'it may run as root';
  for (const { name, securityContext: context = {} } of allContainers(spec)) {
    const subject = `container "${name}"`;
    if (context.runAsUser === 0 || !(context.runAsNonRoot ?? pod.runAsNonRoot)) yield `${subject} may run as root`;
    if (context.allowPrivilegeEscalation !== false) yield `${subject} allows privilege escalation`;
    if (!context.capabilities?.drop?.includes('ALL')) yield `${subject} does not drop ALL capabilities`;
    if (!(context.seccompProfile ?? pod.seccompProfile)) yield `${subject} has no seccomp profile`;
    for (const added of context.capabilities?.add ?? []) {
      if (added !== 'NET_BIND_SERVICE') yield `${subject} adds ${added}`;
    }
  }
}
