// Runs inside the test cluster's network, with its context.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch } from '../lib/launch';
import { kubeconfigPath, kubectl, waitFor } from '../test/cluster/rig';
import { run } from '../test/cluster/rig/command';
import type { Site } from '../test/cluster/support/deploy';
import { runningPods } from '../test/cluster/support/observe';
import { committer } from './committer';
import { applyCommand, cpuOf, deployTemplate, secondsUntil, submitCommand, withSite, type Job } from './contestants';
import { atLeast, atMost, inTurns, report, type Target } from './report';

/** No scheduler has this name, so the driver's pod exists and takes no CPU from what is measured. */
const parked = (name: string): Job => ({
  name,
  script: 'none.py',
  conf: { 'spark.kubernetes.scheduler.name': 'nobody' },
});

async function latency(site: Site): Promise<void> {
  const timed = (command: string[]) => secondsUntil(site, 1, undefined, () => cpuOf(command));
  const round = (rounds: number, prefix: string, ...flags: string[]) =>
    inTurns(
      rounds,
      (index) => timed([...applyCommand(site, [parked(`${prefix}-${index}`)]), ...flags]),
      (index) => timed(submitCommand(site, parked(`${prefix}-${index}`))),
    );
  // Fills kubectl's cache and the page cache.
  await round(1, 'warm');
  const pairs = await round(7, 'one');
  report('Until the driver pod exists', 's', pairs, ([seconds]) => seconds, atLeast(20));
  report('Client CPU for that', 's', pairs, ([, cpu]) => cpu, atLeast(40));
  const unchecked = await round(7, 'two', '--validate=false');
  report('Until it exists, with `--validate=false`', 's', unchecked, ([seconds]) => seconds, atLeast(20));
}

async function launches(site: Site): Promise<void> {
  const [workload, { namespace }, kubeconfig] = ['template', site, kubeconfigPath()];
  await deployTemplate(site, parked(workload));
  const timed = async (act: () => Promise<unknown>): Promise<number> =>
    (await secondsUntil(site, 1, undefined, act))[0];
  const byApi = (round: string) => timed(() => launch({ workload, namespace, kubeconfig, parameters: { round } }));
  const command = [
    join(__dirname, '../build/cli/main.js'),
    'run',
    `${namespace}:${workload}`,
    '--kubeconfig',
    kubeconfig,
  ];
  const byCommand = (round: string) => timed(() => run(process.execPath, [...command, '--param', `round=${round}`]));
  const submitted = (round: string) => timed(() => cpuOf(submitCommand(site, parked(`submitted-${round}`))));
  for (const start of [byApi, submitted]) await start('warm');
  for (const [title, name, ours, target] of [
    ['A launch by the API', 'api', byApi, 100],
    ['A launch by `openflow run`', 'command', byCommand, 15],
  ] as const) {
    const pairs = await inTurns(
      7,
      (round) => ours(`${name}-${round}`),
      (round) => submitted(`${name}-${round}`),
    );
    report(`${title}, until the driver pod exists`, 's', pairs, Number, atLeast(target));
  }
}

async function burst(site: Site): Promise<void> {
  const jobs = (count: number, prefix: string): Job[] =>
    Array.from({ length: count }, (_, index) => parked(`${prefix}-${index}`));
  const applied = async (round: number): Promise<number> => {
    const command = applyCommand(site, jobs(500, `applied-${round}`));
    return (await secondsUntil(site, 500, undefined, () => cpuOf(command)))[0] / 500;
  };
  // One at a time for each core. Its rate is steady, so ten stand for 500.
  const submitted = async (round: number): Promise<number> => {
    const waiting = jobs(10, `submitted-${round}`);
    const lane = async (): Promise<void> => {
      for (let job = waiting.pop(); job; job = waiting.pop()) await cpuOf(submitCommand(site, job));
    };
    return (await secondsUntil(site, 10, undefined, () => Promise.all([lane(), lane()])))[0] / 10;
  };
  report('A burst of 500, for each job', 's', await inTurns(3, applied, submitted), Number, atLeast(30));
}

/** Helps a short job. It is no default, since a long job would never get the optimizing compiler. */
const QUICK_START = {
  'spark.driver.extraJavaOptions': '-XX:TieredStopAtLevel=1',
  'spark.executor.extraJavaOptions': '-XX:TieredStopAtLevel=1',
};

/** Each round runs it declared, submitted, and declared with `QUICK_START`. */
async function toItsResult(site: Site, script: string, title: string, rounds: number, target: Target): Promise<void> {
  const conf = { 'spark.kubernetes.driver.request.cores': '100m', 'spark.kubernetes.executor.request.cores': '100m' };
  const job = (name: string, more = {}): Job => ({ name, script, conf: { ...conf, ...more } });
  const timed = async (command: string[]): Promise<number> => {
    const [seconds] = await secondsUntil(site, 1, 'Succeeded', () => cpuOf(command));
    await waitFor('the executors to end', async () => (await runningPods(site.namespace, 'spark-role')).length === 0);
    return seconds;
  };
  const quick: number[] = [];
  const pairs = await inTurns(
    rounds,
    async (round) => {
      quick.push(await timed(applyCommand(site, [job(`quick-${round}`, QUICK_START)])));
      return timed(applyCommand(site, [job(`applied-${round}`)]));
    },
    (round) => timed(submitCommand(site, job(`submitted-${round}`))),
  );
  report(`${title}, to its result`, 's', pairs, Number, target);
  const withQuick = pairs.map(([, submitted], round): [number, number] => [quick[round]!, submitted]);
  report('The same, with the quick compiler alone', 's', withQuick, Number, target);
}

async function job(site: Site): Promise<void> {
  copyFileSync(join(__dirname, '../examples/jobs/rollup.py'), join(site.data, 'rollup.py'));
  await toItsResult(site, 'rollup.py', 'A small job', 3, atMost(0.75));
}

async function shuffle(site: Site): Promise<void> {
  copyFileSync(join(__dirname, 'shuffle.py'), join(site.data, 'shuffle.py'));
  await toItsResult(site, 'shuffle.py', 'A shuffle-heavy job', 2, atMost(1));
}

async function main(names: readonly string[]): Promise<void> {
  const measures: Record<string, (site: Site) => Promise<void>> = {
    latency,
    launch: launches,
    job,
    shuffle,
    committer,
    burst,
  };
  // The burst is last, since its thousands of objects take minutes to delete.
  for (const name of Object.keys(measures).filter((each) => names.includes(each))) {
    const namespace = await withSite((site) => measures[name]!(site).then(() => site.namespace));
    if (name !== 'burst') await kubectl(['wait', '--for=delete', `namespace/${namespace}`, '--timeout=120s']);
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
