import { SizeRoundingBehavior, type Duration, type Size } from 'cdk8s';

export const MEBIBYTE = 1024 ** 2;

const SUFFIXES: Readonly<Record<string, number>> = {
  ...{ n: 1e-9, u: 1e-6, m: 1e-3, '': 1, k: 1e3, M: 1e6, G: 1e9, T: 1e12, P: 1e15, E: 1e18 },
  ...{ Ki: 1024, Mi: MEBIBYTE, Gi: 1024 ** 3, Ti: 1024 ** 4, Pi: 1024 ** 5, Ei: 1024 ** 6 },
};
const QUANTITY = /^\+?((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)([numkMGTPE]|[KMGTPE]i)?$/;

/** A Kubernetes quantity as a plain number, or undefined if it is not one. */
export function parseQuantity(quantity: unknown): number | undefined {
  const match = QUANTITY.exec(String(quantity));
  return match ? Number(match[1]) * (SUFFIXES[match[2] ?? ''] as number) : undefined;
}

/** A resource's amount in whole units that add up exactly: millicores for CPU, else bytes or items. */
export function amountOf(resource: string, quantity: unknown): number {
  const amount = (parseQuantity(quantity) ?? 0) * (resource === 'cpu' ? 1000 : 1);
  // Kubernetes rounds up; the tolerance keeps 1.1 cores from becoming 1101m.
  return Math.max(0, Math.ceil(amount - 1e-6));
}

/** The inverse of `amountOf`. */
export function formatAmount(resource: string, amount: number): string {
  if (resource === 'cpu') return amount % 1000 === 0 ? String(amount / 1000) : `${amount}m`;
  return /memory|storage|hugepages/.test(resource) ? formatBytes(amount) : String(amount);
}

export function formatBytes(bytes: number): string {
  const suffix = ['Ti', 'Gi', 'Mi', 'Ki'].find((unit) => bytes > 0 && bytes % (SUFFIXES[unit] as number) === 0) ?? '';
  return `${bytes / (SUFFIXES[suffix] as number)}${suffix}`;
}

/** The spelling in which the API server gives a quantity back. Anything else is returned as it is. */
export function canonicalQuantity(quantity: string | number): string {
  const amount = parseQuantity(quantity);
  const text = String(quantity);
  if (amount === undefined || /\d[eE][-+]?\d/.test(text)) return text;
  if (!Number.isInteger(amount)) return cpuQuantity(amount);
  if (text.endsWith('i')) return formatBytes(amount);
  const suffix =
    ['P', 'T', 'G', 'M', 'k'].find((unit) => amount > 0 && amount % (SUFFIXES[unit] as number) === 0) ?? '';
  return `${amount / (SUFFIXES[suffix] as number)}${suffix}`;
}

export function bytesOf(size: Size): number {
  return Math.ceil(size.toKibibytes({ rounding: SizeRoundingBehavior.NONE }) * 1024);
}

export function sizeQuantity(size: Size): string {
  return formatBytes(bytesOf(size));
}

export function cpuQuantity(cores: number): string {
  return formatAmount('cpu', amountOf('cpu', cores));
}

export function secondsOf(duration: Duration): number {
  return Math.ceil(duration.toSeconds({ integral: false }));
}

/** A size as Spark and Flink both read it. */
export function formatJvmBytes(bytes: number): string {
  return bytes % MEBIBYTE === 0 ? `${bytes / MEBIBYTE}m` : `${bytes}b`;
}
