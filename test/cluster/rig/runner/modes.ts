import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildAll, type Artifacts } from '../builders/artifacts';
import { findRunningCluster, withCluster, withFreshRunDir, type RunningCluster } from '../cluster/lifecycle';
import { run } from '../command';
import { programsPath } from '../context';
import { withLock } from '../lock';
import { AUDIT_LOG, KUBECONFIG, RUN_DIR } from '../paths';
import { progress } from '../progress';
import { interruption } from './interruption';
import { runEach, summarize, type Launcher, type Outcome, type Selection } from './jest';
import { launcherFor } from './launch';
import { clientSideOf, planFor, type Plan } from './plan';
import { checkPrerequisites } from './prerequisites';

// One function for each way to call run.ts. Each returns the exit status.

export async function runSuites(selection: Selection, attached: boolean): Promise<number> {
  const plan = planFor(needsOf(selection));
  if (attached) return summarize(await attach(plan, (launch) => runEach(selection, launch)));

  // So that nothing is found missing halfway through the run.
  checkPrerequisites(plan, { startsCluster: true });
  const outcomes: Outcome[] = [];
  // A cluster for each tier, so that a suite which does not declare the node never has one.
  for (const tier of ['control-plane', 'node']) {
    const part = { ...selection, suites: selection.suites.filter(({ needs }) => planFor(needs).tier === tier) };
    if (part.suites.length === 0) continue;
    outcomes.push(...(await onNewCluster(planFor(needsOf(part)), (launch) => runEach(part, launch))));
  }
  return summarize(outcomes);
}

/** Runs Node with these arguments, on a new cluster or on the one that `--up` keeps. */
export function runProgram(needs: readonly string[], args: readonly string[], attached: boolean): Promise<number> {
  return (attached ? attach : onNewCluster)(planFor(needs), (launch) => launch(needs, args));
}

export async function up(needs: readonly string[]): Promise<number> {
  const plan = planFor(needs);
  const artifacts = await prepare(plan);
  return withCluster(plan.tier === 'node', artifacts, async ({ node }) => {
    const enter = node ? `nsenter --net=${node.networkNamespace} ` : '';
    progress('Run suites with: npm run test:cluster -- --attach NAME');
    progress(`Look around with: ${enter}${artifacts.programs.kubectl} --kubeconfig ${KUBECONFIG} get pods -A`);
    progress(`Stop with Ctrl-C, or: kill ${process.pid}`);
    if (!interruption.aborted) await once(interruption, 'abort');
    return 0;
  });
}

async function onNewCluster<T>(plan: Plan, work: (launch: Launcher) => Promise<T>): Promise<T> {
  return withCluster(plan.tier === 'node', await prepare(plan), (cluster) => work(launcherOn(cluster)));
}

async function attach<T>(plan: Plan, work: (launch: Launcher) => Promise<T>): Promise<T> {
  const cluster = findRunningCluster();
  if (!cluster) throw new Error('No cluster is running. Start one with: npm run test:cluster -- --up NEED...');

  const lacking = plan.images.filter(({ reference }) => !cluster.images.includes(reference)).map(({ need }) => need);
  if (lacking.length > 0) {
    throw new Error(`The running cluster lacks: ${lacking.join(' ')}. Start it again with those after --up.`);
  }
  await prepare(clientSideOf(plan));
  // Two runs at once would remove each other's pods.
  return withLock(join(RUN_DIR, 'attached'), 'Waiting for another --attach to end', () => work(launcherOn(cluster)));
}

export async function runOnNamedCluster(file: string, selection: Selection): Promise<number> {
  // npm changes to the package's folder, and records where the user was.
  const kubeconfig = resolve(process.env.INIT_CWD ?? '.', file);
  if (file === '' || !existsSync(kubeconfig)) throw new Error(`--kubeconfig: there is no file "${file}".`);

  const { programs } = await prepare(clientSideOf(planFor(needsOf(selection))));
  const { stdout: apiServerUrl } = await run(
    'kubectl',
    ['--kubeconfig', kubeconfig, 'config', 'view', '--minify', '-o', 'jsonpath={.clusters[0].cluster.server}'],
    { env: { PATH: programsPath(programs) } },
  );
  progress(`Using the cluster at ${apiServerUrl}`);
  return summarize(await withFreshRunDir(() => runEach(selection, launcherFor({ kubeconfig, apiServerUrl }))));
}

export async function buildOnly(needs: readonly string[]): Promise<number> {
  const plan = planFor(needs);
  checkPrerequisites(plan, { startsCluster: false });
  console.log(JSON.stringify(await buildAll(plan), undefined, 2));
  return 0;
}

function needsOf({ suites }: Selection): string[] {
  return suites.flatMap(({ needs }) => needs);
}

function prepare(plan: Plan): Promise<Artifacts> {
  checkPrerequisites(plan, { startsCluster: plan.tier !== undefined });
  return buildAll(plan);
}

function launcherOn({ apiServerUrl, node }: RunningCluster): Launcher {
  return launcherFor({ kubeconfig: KUBECONFIG, apiServerUrl, auditLog: AUDIT_LOG }, node);
}
