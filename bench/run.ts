import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { watchForInterruption } from '../test/cluster/rig/runner/interruption';
import { runProgram } from '../test/cluster/rig/runner/modes';
import { LOCAL } from './local';

/** The other measures on a cluster need no container to run, so the control plane is enough for them. */
const ON_NODE = ['job', 'shuffle'];
const ON_CLUSTER = ['latency', 'launch', 'burst', 'committer', ...ON_NODE];

async function main(args: readonly string[]): Promise<number> {
  const known = [...Object.keys(LOCAL), ...ON_CLUSTER];
  const named = args.filter((arg) => arg !== '--attach');
  if (named.some((name) => !known.includes(name)))
    throw new Error(`Usage: npm run bench -- [--attach] [${known.join('] [')}]`);
  const chosen = (names: string[]): string[] => names.filter((name) => named.length === 0 || named.includes(name));

  console.log(`${cpus().length} cores (${cpus()[0]?.model}), Node ${process.version}\n`);
  console.log('| Measure | Library | Baseline | Ratio | Target |\n|---|---|---|---|---|');
  const folder = mkdtempSync(join(tmpdir(), 'openflow-bench-'));
  try {
    for (const name of chosen(Object.keys(LOCAL))) await LOCAL[name]!(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
  if (chosen(ON_CLUSTER).length === 0) return 0;
  const program = ['--import', 'tsx', join(__dirname, 'on-cluster.ts'), ...chosen(ON_CLUSTER)];
  const tier = chosen(ON_NODE).length > 0 ? 'node' : 'control-plane';
  return runProgram(
    [tier, 'spark-4.1', ...(chosen(['committer']).length > 0 ? ['data'] : [])],
    program,
    args.includes('--attach'),
  );
}

watchForInterruption();
main(process.argv.slice(2)).then(process.exit, (error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
});
