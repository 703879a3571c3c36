import type { Report } from '../core/findings/finding';
import { MEBIBYTE } from '../core/kubernetes/quantity';
import type { FlinkConf } from './conf/flink-conf';
import type { FlinkRole } from './conf/keys';
import { FLINK_MEMORY } from './rules';

/** The parts of a process in bytes, by the names that messages use. They add up to the whole. */
export type MemoryParts = Readonly<Record<string, number>>;

export const totalOf = (parts: MemoryParts): number => Object.values(parts).reduce((sum, bytes) => sum + bytes, 0);

const show = (bytes: number): string => `${Math.ceil(bytes / MEBIBYTE)} MiB`;
const listed = (parts: MemoryParts): string =>
  Object.entries(parts)
    .flatMap(([name, bytes]) => (bytes > 0 ? [`${name} ${Math.ceil(bytes / MEBIBYTE)}`] : []))
    .join(', ');

/** Flink's advice for the JobManager. A TaskManager with less fails on the first job that keeps anything. */
const LEAST_HEAP = { jobmanager: 128 * MEBIBYTE, taskmanager: 16 * MEBIBYTE };
const STOCK_SIZE = { jobmanager: '1600m', taskmanager: '1728m' };

/** A part that is a fraction of its whole, within bounds. */
interface Share {
  readonly name: string;
  readonly fraction: number;
  readonly min: number;
  readonly max: number;
}

/** Settings at which Flink stops at start-up. */
class Misfit extends Error {}

/** Reads one role's memory options, with Flink's defaults. */
class Options {
  constructor(
    private readonly conf: FlinkConf,
    private readonly role: FlinkRole,
  ) {}

  given(name: string): number | undefined {
    return this.conf.bytes(`${this.role}.memory.${name}`);
  }

  size(name: string, mebibytes: number): number {
    return this.given(name) ?? mebibytes * MEBIBYTE;
  }

  share(name: string, fraction: number, min: number, max: number): Share {
    const key = `${this.role}.memory.${name}.fraction`;
    const given = this.conf.number(key, 'a fraction from 0 to below 1', (value) => value < 1);
    // Flink keeps fractions as 32-bit floats.
    const share = {
      name,
      fraction: Math.fround(given ?? fraction),
      min: this.size(`${name}.min`, min),
      max: this.size(`${name}.max`, max),
    };
    if (share.min > share.max) throw new Misfit(`${name}.min is above ${name}.max`);
    return share;
  }
}

/** Flink multiplies by the fraction's shortest decimal form, and one byte less can make a pod one MiB smaller. */
function times(bytes: number, fraction: number, { min, max }: Share): number {
  const [digits = '', exponent = ''] = fraction.toExponential().split('e');
  const figures = digits.replace('.', '');
  const product =
    (BigInt(bytes) * BigInt(figures) * 10n ** 20n) / 10n ** BigInt(19 + figures.length - Number(exponent));
  return Math.min(max, Math.max(min, Number(product)));
}

const shareOf = (whole: number, share: Share): number => times(whole, share.fraction, share);
const shareBeside = (rest: number, share: Share): number => times(rest, share.fraction / (1 - share.fraction), share);

/** The share that takes what the others leave of a whole that is given too. */
function remainder(whole: number, others: MemoryParts, share: Share): number {
  const left = whole - totalOf(others);
  if (left >= share.min && left <= share.max) return left;
  const bound = left < share.min ? `at least ${show(share.min)}` : `at most ${show(share.max)}`;
  throw new Misfit(
    `the parts (${listed(others)}) leave ${show(left)} of ${show(whole)} for ${share.name}, which must be ${bound}`,
  );
}

function jobManagerParts(options: Options, whole: number | undefined): MemoryParts {
  const [heap, offHeap] = [options.given('heap.size'), options.given('off-heap.size')];
  if (heap === undefined) {
    const direct = options.size('off-heap.size', 128);
    return { heap: (whole ?? 0) - direct, 'off-heap': direct };
  }
  const parts = { heap, 'off-heap': offHeap ?? (whole === undefined ? 128 * MEBIBYTE : whole - heap) };
  if (whole === undefined || (totalOf(parts) === whole && heap <= whole)) return parts;
  throw new Misfit(`heap.size and off-heap.size do not add up to flink.size, ${show(whole)}`);
}

function taskManagerParts(options: Options, whole: number | undefined): MemoryParts {
  const network = options.share('network', 0.1, 64, Infinity);
  const heap = options.given('task.heap.size');
  const fixed = {
    'framework heap': options.size('framework.heap.size', 128),
    'framework off-heap': options.size('framework.off-heap.size', 128),
    'task off-heap': options.size('task.off-heap.size', 0),
    managed: options.given('managed.size') ?? shareOf(whole ?? 0, options.share('managed', 0.4, 0, Infinity)),
  };
  if (heap === undefined) {
    const others = { ...fixed, network: shareOf(whole ?? 0, network) };
    return { heap: (whole ?? 0) - totalOf(others), ...others };
  }
  const sized = { heap, ...fixed };
  return {
    ...sized,
    network: whole === undefined ? shareBeside(totalOf(sized), network) : remainder(whole, sized, network),
  };
}

/** Whether the parts decide the whole, and not the other way round. */
function sizedByParts(options: Options, role: FlinkRole): boolean {
  const needed = role === 'jobmanager' ? ['heap.size'] : ['task.heap.size', 'managed.size'];
  return needed.every((name) => options.given(name) !== undefined);
}

function divide(options: Options, role: FlinkRole, process: number | undefined): MemoryParts {
  const partsOf = role === 'jobmanager' ? jobManagerParts : taskManagerParts;
  const overhead = options.share('jvm-overhead', 0.1, 192, 1024);
  const metaspace = options.size('jvm-metaspace.size', 256);
  const flink = options.given('flink.size');
  if (process !== undefined && flink === undefined && !sizedByParts(options, role)) {
    const jvm = { metaspace, overhead: shareOf(process, overhead) };
    return { ...partsOf(options, process - totalOf(jvm)), ...jvm };
  }
  const parts = { ...partsOf(options, flink), metaspace };
  return {
    ...parts,
    overhead: process === undefined ? shareBeside(totalOf(parts), overhead) : remainder(process, parts, overhead),
  };
}

/** The least process size that leaves a useful heap, where a larger one is all that it takes. */
function enoughFor(options: Options, role: FlinkRole, from: number): number | undefined {
  const step = 64 * MEBIBYTE;
  for (let size = Math.ceil(from / step) * step, tries = 0; tries < 4096; size += step, tries++) {
    try {
      if ((divide(options, role, size).heap ?? 0) >= 128 * MEBIBYTE) return size;
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
    }
  }
  return undefined;
}

/** Neither process has a default size, so without a client one must be written. */
export function setDefaultMemory(conf: FlinkConf, role: FlinkRole): void {
  const options = new Options(conf, role);
  if (options.given('process.size') ?? options.given('flink.size') ?? sizedByParts(options, role)) return;
  conf.set(`${role}.memory.process.size`, STOCK_SIZE[role]);
}

/** Divides a process's memory as Flink does at start-up, and reports what would stop it there. */
export function memoryOf(conf: FlinkConf, role: FlinkRole, title: string, report: Report): MemoryParts {
  const options = new Options(conf, role);
  const process = options.given('process.size');
  try {
    const parts = divide(options, role, process);
    const { heap = 0, ...others } = parts;
    if (heap >= LEAST_HEAP[role]) return parts;
    throw new Misfit(
      `its other parts (${listed(others)}) take ${show(totalOf(others))}, and leave ${heap > 0 ? show(heap) : 'nothing'} for a heap of at least ${show(LEAST_HEAP[role])}`,
    );
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    const enough = process === undefined ? undefined : enoughFor(options, role, process);
    const whole = process === undefined ? `The ${title}'s memory does not add up` : `The ${title} has ${show(process)}`;
    const fix = `the ${role}.memory options so that they agree.`;
    report(
      FLINK_MEMORY,
      `${whole}: ${error.message}.`,
      enough ? `Set processMemory to ${show(enough)} or more, or change ${fix}` : `Change ${fix}`,
    );
    return { process: process ?? 0 };
  }
}
