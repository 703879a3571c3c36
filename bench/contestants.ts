import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { App, Chart, Yaml } from 'cdk8s';
import { Main, Mount, OpenflowCluster, Parameter, RbacBundle, SparkJob, SparkJobTemplate } from 'cdk8s-openflow';
import { apiServerUrl, apply, images, kubectl, programPath, scratchDir, sparkHome } from '../test/cluster/rig';
import { run } from '../test/cluster/rig/command';
import { newSite, type Site } from '../test/cluster/support/deploy';

/** One job, given to both in the same words. Its script is on the site's volume. */
export interface Job {
  readonly name: string;
  readonly script: string;
  readonly conf: Readonly<Record<string, string>>;
}

/** A namespace with the accounts of both, as a team has before its first job. */
export async function withSite<T>(work: (site: Site) => Promise<T>): Promise<T> {
  const site = await newSite('bench');
  const chart = new Chart(new App(), 'ground', { namespace: site.namespace });
  new RbacBundle(chart, 'Submitted');
  await apply(chart.toJson());
  await apply(declared(site, [{ name: 'first', script: 'none.py', conf: {} }]).filter(({ kind }) => !isOfJob(kind)));
  try {
    return await work(site);
  } finally {
    await kubectl(['delete', 'namespace', site.namespace, '--wait=false']);
  }
}

const isOfJob = (kind: string): boolean => kind === 'Job' || kind === 'ConfigMap';

function declared({ namespace, claim }: Site, jobs: readonly Job[], asTemplates = false): { kind: string }[] {
  const chart = new Chart(new App(), 'bench', { namespace });
  const cluster = new OpenflowCluster(chart, 'Bench', {
    image: images.spark41,
    pods: { volumes: { data: Mount.claim('/data', claim) } },
  });
  for (const { name, script, conf } of jobs) {
    const props = { main: Main.python(`local:///data/${script}`), conf };
    if (asTemplates) new SparkJobTemplate(cluster, name, { ...props, args: [Parameter.text('round')] });
    else new SparkJob(cluster, name, props);
  }
  return chart.toJson();
}

/** Deploys the job as a template whose one parameter is `round`. */
export async function deployTemplate(site: Site, job: Job): Promise<void> {
  await apply(declared(site, [job], true));
}

/** The command that applies the jobs' own objects. Synthesis is done by then. */
export function applyCommand(site: Site, jobs: readonly Job[]): string[] {
  const file = join(scratchDir('bench'), 'jobs.yaml');
  writeFileSync(file, Yaml.stringify(...declared(site, jobs).filter(({ kind }) => isOfJob(kind))));
  return [programPath('kubectl'), 'apply', '-f', file];
}

export function submitCommand({ namespace, claim }: Site, { name, script, conf }: Job): string[] {
  const volume = (role: string) => ({
    [`${role}.volumes.persistentVolumeClaim.data.mount.path`]: '/data',
    [`${role}.volumes.persistentVolumeClaim.data.options.claimName`]: claim,
  });
  const own = {
    namespace,
    'container.image': images.spark41,
    'authenticate.driver.serviceAccountName': 'submitted',
    'submission.waitAppCompletion': 'false',
    ...volume('driver'),
    ...volume('executor'),
  };
  const pairs = [
    ...Object.entries(own).map(([key, value]) => [`spark.kubernetes.${key}`, value]),
    ...Object.entries(conf),
  ];
  return [
    join(sparkHome('4.1'), 'bin/spark-submit'),
    ...['--master', `k8s://${apiServerUrl()}`, '--deploy-mode', 'cluster', '--name', name],
    ...pairs.flatMap((pair) => ['--conf', pair.join('=')]),
    `local:///data/${script}`,
  ];
}

/** Runs a command, and returns the CPU seconds of it and its children. */
export async function cpuOf(command: readonly string[]): Promise<number> {
  const { stderr } = await run('bash', ['-c', 'TIMEFORMAT="%3U %3S"; time "$@"', 'bash', ...command]);
  const [user = NaN, system = NaN] = stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
  return user + system;
}

/** The seconds from the start of `act` until so many new driver pods have appeared, or have reached a phase. */
export async function secondsUntil<T>(
  { namespace }: Site,
  count: number,
  phase: string | undefined,
  act: () => Promise<T>,
): Promise<[number, T]> {
  const pods = `/api/v1/namespaces/${namespace}/pods?labelSelector=spark-role%3Ddriver`;
  const { metadata } = JSON.parse((await kubectl(['get', '--raw', `${pods}&limit=1`])).stdout);
  const watch = spawn(
    programPath('kubectl'),
    ['get', '--raw', `${pods}&watch=1&resourceVersion=${metadata.resourceVersion}`],
    { stdio: ['ignore', 'pipe', 'inherit'] },
  );
  await new Promise((resolve) => setTimeout(resolve, 1000));
  const start = performance.now();
  const reached = async (): Promise<number> => {
    const [fresh, done] = [new Set<string>(), new Set<string>()];
    for await (const line of createInterface(watch.stdout)) {
      const { type, object } = JSON.parse(line);
      if (type === 'ADDED') fresh.add(object.metadata.uid);
      if (!fresh.has(object.metadata?.uid)) continue;
      if (object.status.phase === 'Failed') throw new Error(`The driver ${namespace}/${object.metadata.name} failed.`);
      if ((phase ?? object.status.phase) === object.status.phase && done.add(object.metadata.uid).size === count)
        return (performance.now() - start) / 1000;
    }
    throw new Error('The watch ended early.');
  };
  try {
    return await Promise.all([reached(), act()]);
  } finally {
    if (watch.exitCode === null && watch.kill()) await once(watch, 'exit');
  }
}
