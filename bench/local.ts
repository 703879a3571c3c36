import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../test/cluster/rig/command';
import { atMost, inTurns, report } from './report';
import { parsers } from './parsers';

const ROOT = join(__dirname, '..');

async function synthesize(folder: string, options: object): Promise<{ seconds: number; megabytes: number }> {
  const argument = JSON.stringify({ ...options, outdir: join(folder, 'dist') });
  return JSON.parse((await run(process.execPath, [join(__dirname, 'synth-app.js'), argument])).stdout);
}

async function synth(folder: string): Promise<void> {
  const bare = join(folder, 'objects.json');
  await synthesize(folder, { jobs: 1000, save: bare });
  const pairs = await inTurns(
    5,
    () => synthesize(folder, { jobs: 1000 }),
    () => synthesize(folder, { bare }),
  );
  report('1,000 jobs: time', 's', pairs, ({ seconds }) => seconds, atMost(2.2));
  report('1,000 jobs: memory', 'MB', pairs, ({ megabytes }) => megabytes, atMost(1.5));
}

async function charts(folder: string): Promise<void> {
  const pairs = await inTurns(
    5,
    () => synthesize(folder, { jobs: 2000, charts: 100 }),
    () => synthesize(folder, { jobs: 2000 }),
  );
  report('2,000 jobs in 100 charts', 's', pairs, ({ seconds }) => seconds, atMost(1.25));
}

async function scale(folder: string): Promise<void> {
  for (const [charts, title] of [
    [1, 'one chart'],
    [100, '100 charts'],
  ] as const) {
    const pairs = await inTurns(
      3,
      () => synthesize(folder, { jobs: 10_000, charts, mixins: true }),
      () => synthesize(folder, { jobs: 1000, charts, mixins: true }),
    );
    report(`10,000 jobs in ${title}`, 's', pairs, ({ seconds }) => seconds, atMost(11));
  }
}

const SCRIPT = `#!/bin/bash
spark-submit --master k8s://https://cluster:6443 --deploy-mode cluster --name rollup --class com.example.Rollup \\
  --num-executors 8 --executor-cores 4 --executor-memory 8g \\
  --conf spark.kubernetes.container.image=apache/spark:4.1.2 --conf spark.kubernetes.namespace=analytics \\
  --conf spark.sql.shuffle.partitions=400 local:///opt/jobs/rollup.jar --day 2026-01-31
`;

async function render(folder: string): Promise<void> {
  const script = join(folder, 'submit.sh');
  writeFileSync(script, SCRIPT);
  const timed =
    (...args: string[]) =>
    async (): Promise<number> => {
      const start = performance.now();
      await run(process.execPath, args, { cwd: ROOT });
      return (performance.now() - start) / 1000;
    };
  const pairs = await inTurns(
    11,
    timed('build/cli/main.js', 'render', script),
    timed('-e', "require('cdk8s'); require('cdk8s-plus-28')"),
  );
  report('`openflow render`', 's', pairs, Number, atMost(2));
}

export const LOCAL: Readonly<Record<string, (folder: string) => Promise<void>>> = {
  synth,
  charts,
  scale,
  render,
  parsers,
};
