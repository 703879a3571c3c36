import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../rig/command';

const REGIONS = ['north', 'south', 'east', 'west', 'north, far', 'süd'];

export interface Total {
  region: string;
  orders: number;
  cents: number;
}

const byRegion = (a: Total, b: Total) => (a.region < b.region ? -1 : 1);

/** Writes orders.csv, and returns the totals by region as plain arithmetic gives them. */
export function writeOrders(directory: string, count = 20_000): Total[] {
  const totals = REGIONS.map((region) => ({ region, orders: 0, cents: 0 }));
  const lines = ['id,region,cents'];
  for (let id = 0, seed = 1; id < count; id++) {
    seed = (seed * 48271) % 2147483647;
    const total = totals[seed % REGIONS.length]!;
    const cents = seed % 100_003;
    total.orders++;
    total.cents += cents;
    lines.push(`${id},"${total.region}",${cents}`);
  }
  writeFileSync(join(directory, 'orders.csv'), `${lines.join('\n')}\n`);
  return totals.sort(byRegion);
}

export async function readParquet(files: readonly string[]): Promise<any[]> {
  return JSON.parse((await run(process.execPath, [join(__dirname, 'read-parquet.mjs'), ...files])).stdout);
}

export async function readTotals(directory: string): Promise<Total[]> {
  const files = readdirSync(directory).filter((name) => name.endsWith('.parquet'));
  return (await readParquet(files.map((name) => join(directory, name)))).sort(byRegion);
}
