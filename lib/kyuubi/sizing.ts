import type { ResourceRequirements } from 'kubernetes-types/core/v1';
import { Footprint } from '../core/kubernetes/footprint';
import { bytesOf, cpuQuantity, MEBIBYTE } from '../core/kubernetes/quantity';
import { HEAP_TOO_SMALL, INVALID_PROP } from '../core/findings/rules';
import type { KyuubiBuild } from './build-context';
import { KEY } from './keys';
import { ShareLevel } from './props';

const MIN_HEAP = 128;
/** Estimates in MiB: the server's JVM beyond its heap, and one spark-submit. */
const [OWN_OVERHEAD, PER_SUBMIT] = [256, 384];

export function heapMebibytes({ props: { memory } }: KyuubiBuild): number {
  return memory ? Math.floor(bytesOf(memory) / MEBIBYTE) : 1024;
}

function overheadMebibytes({ props: { memoryOverhead } }: KyuubiBuild): number {
  return memoryOverhead ? Math.ceil(bytesOf(memoryOverhead) / MEBIBYTE) : 1024;
}

/** How many spark-submit processes fit beside the server. */
export function submitsAtOnce(build: KyuubiBuild): number {
  return Math.max(1, Math.floor((overheadMebibytes(build) - OWN_OVERHEAD) / PER_SUBMIT));
}

/** The server's own needs, and in client mode those of the drivers beside it. */
export function serverResources(build: KyuubiBuild): ResourceRequirements {
  const { props, cluster, engines, inClient, report } = build;
  const { cores = 1, cpuRequest = cores, cpuLimit } = props;
  const heap = heapMebibytes(build);
  if (heap < MIN_HEAP) {
    report(HEAP_TOO_SMALL, `memory is ${heap} MiB, too little for the server.`, `Give it at least ${MIN_HEAP} MiB.`);
  }
  const memory = `${heap + overheadMebibytes(build)}Mi`;
  const driver = (inClient && engines.draft.leader?.container.resources) || {};
  const drivers = inClient ? driversPerServer(build) : 0;
  const withDrivers = (cpu: number, ofDriver: ResourceRequirements['limits']): Record<string, string> =>
    Footprint.of({ cpu: cpuQuantity(cpu), memory })
      .plus(Footprint.of(ofDriver).times(drivers))
      .toQuantities();

  const limits = withDrivers(cpuLimit ?? Math.max(cores, cpuRequest), {
    cpu: driver.requests?.cpu ?? '0',
    ...driver.limits,
  });
  if (cpuLimit === undefined && driver.limits?.cpu === undefined && !cluster?._needsCpuLimits) delete limits.cpu;
  return { requests: withDrivers(cpuRequest, driver.requests), limits };
}

function driversPerServer({ props, written, conf, report }: KyuubiBuild): number {
  const level = conf.given(KEY.shareLevel) ?? ShareLevel.USER;
  const isBounded = level === ShareLevel.SERVER || level === ShareLevel.SERVER_LOCAL;
  if (!isBounded && written.driversPerServer === undefined) {
    report(
      INVALID_PROP,
      `driversPerServer is missing, and in client mode each ${level.toLowerCase()} gets a driver in the server's pod.`,
      'Set it to the most engines that run at once, or set shareLevel: ShareLevel.SERVER.',
    );
  }
  return props.driversPerServer ?? Math.max(1, conf.number(KEY.poolSize) ?? 1);
}
