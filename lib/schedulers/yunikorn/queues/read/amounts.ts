import { formatAmount } from '../../../../core/kubernetes/quantity';
import { VCORE } from '../names';
import type { TextMap } from './document';

/** Millicores for `vcore`, else bytes or items. They are 64-bit integers, which a number cannot hold exactly. */
export type Amounts = ReadonlyMap<string, bigint>;

const LARGEST = 2n ** 63n - 1n;
const SCALES = new Map<string, bigint>([
  ['', 1n],
  ...['k', 'M', 'G', 'T', 'P', 'E'].map((unit, index) => [unit, 1000n ** BigInt(index + 1)] as const),
  ...['Ki', 'Mi', 'Gi', 'Ti', 'Pi', 'Ei'].map((unit, index) => [unit, 1024n ** BigInt(index + 1)] as const),
]);

const smaller = (a: bigint, b: bigint): bigint => (a < b ? a : b);

/** Undefined if YuniKorn refuses it, as it does many a Kubernetes quantity. */
export function parseAmount(resource: string, quantity: string): bigint | undefined {
  const [, digits, unit = ''] = /^(\d+)[ \t\n\f\r]*([A-Za-z]*)$/.exec(quantity.trim()) ?? [];
  const isMillicores = resource === VCORE && unit === 'm';
  const scale = isMillicores ? 1n : SCALES.get(unit);
  if (digits === undefined || scale === undefined) return undefined;
  const amount = BigInt(digits) * scale * (resource === VCORE && !isMillicores ? 1000n : 1n);
  return amount <= LARGEST ? amount : undefined;
}

/** Those of the quantities that can be read. */
export function amountsOf(quantities: TextMap = {}): Amounts {
  const amounts = new Map<string, bigint>();
  for (const [resource, quantity] of Object.entries(quantities)) {
    const amount = parseAmount(resource, quantity);
    if (amount !== undefined) amounts.set(resource, amount);
  }
  return amounts;
}

export function isZero(amounts: Amounts): boolean {
  return [...amounts.values()].every((amount) => amount === 0n);
}

/** Whether quantities are given, and every one is a well-formed zero. */
export function areAllZero(quantities: TextMap = {}): boolean {
  const entries = Object.entries(quantities);
  return entries.length > 0 && entries.every(([resource, quantity]) => parseAmount(resource, quantity) === 0n);
}

export function tightest(a: Amounts, b: Amounts): Amounts {
  return new Map([...a, ...[...b].map(([name, amount]) => [name, smaller(amount, a.get(name) ?? amount)] as const)]);
}

export function sum(a: Amounts, b: Amounts): Amounts {
  const added = [...b].map(([name, amount]) => [name, smaller(amount + (a.get(name) ?? 0n), LARGEST)] as const);
  return new Map([...a, ...added]);
}

/** Words such as "vcore 8 > 4" for what does not fit. A resource that the bound does not name is unbounded. */
export function excessOver(bound: Amounts, amounts: Amounts): string | undefined {
  const excesses = [...amounts].flatMap(([name, amount]) => {
    const most = bound.get(name);
    const spell = (each: bigint): string => formatAmount(name === VCORE ? 'cpu' : name, Number(each));
    return most !== undefined && amount > most ? [`${name} ${spell(amount)} > ${spell(most)}`] : [];
  });
  return excesses.join(', ') || undefined;
}
