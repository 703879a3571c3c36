import type { Duration, Size } from 'cdk8s';
import { bytesOf, formatJvmBytes } from '../../core/kubernetes/quantity';

const TIME_UNITS: Readonly<Record<string, number>> = {
  ...{ us: 1e-3, ms: 1, s: 1e3 },
  ...{ m: 6e4, min: 6e4, h: 36e5, d: 864e5 },
};

/** A size as Spark reads it: a whole number, and a binary unit in either case. */
export function parseBytes(text: string, bareUnit: number): number | undefined {
  const [, digits, unit] = /^(\d+)(b|[kmgtp]b?)?$/.exec(text.trim().toLowerCase()) ?? [];
  if (digits === undefined) return undefined;
  return Number(digits) * (unit ? 1024 ** 'bkmgtp'.indexOf(unit.charAt(0)) : bareUnit);
}

export function parseMillis(text: string, bareUnit: number): number | undefined {
  const [, digits, unit] = /^(-?\d+)(us|ms|s|m|min|h|d)?$/.exec(text.trim().toLowerCase()) ?? [];
  return digits === undefined ? undefined : Number(digits) * (unit ? (TIME_UNITS[unit] as number) : bareUnit);
}

export function sparkSize(size: Size | undefined): string | undefined {
  return size && formatJvmBytes(bytesOf(size));
}

export function formatSparkMillis(millis: number): string {
  return millis % 1000 === 0 ? `${millis / 1000}s` : `${millis}ms`;
}

export function sparkDuration(duration: Duration | undefined): string | undefined {
  return duration && formatSparkMillis(Math.round(duration.toMilliseconds({ integral: false })));
}
