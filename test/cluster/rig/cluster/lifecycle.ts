import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Artifacts } from '../builders/artifacts';
import { programsPath } from '../context';
import { withLock } from '../lock';
import { CACHE_DIR, CHECKOUT_DIR, LOGS_DIR, RUN_DIR, VOLUMES_DIR } from '../paths';
import { progress, step } from '../progress';
import { interruption } from '../runner/interruption';
import { availableIn, capsWithin, type Caps } from './caps';
import { childOf, ownCgroup, SUITES_CGROUP, type Cgroup } from './cgroups';
import { SHADOWED_SETTINGS, watchMachineSettings } from './machine-settings';
import { NODE_NAME } from './network';
import { watchPeaks } from './peaks';
import type { SupervisorOrder } from './supervisor';

export interface RunningNode {
  /** A path for `nsenter --net`. */
  readonly networkNamespace: string;
  readonly cgroup: Cgroup;
}

export interface RunningCluster {
  readonly runnerPid: number;
  readonly apiServerUrl: string;
  /** Absent on the control-plane tier. */
  readonly node?: RunningNode;
  readonly images: readonly string[];
}

/** Not in the cache or TMPDIR, which differ between users. */
const MACHINE_LOCK = '/tmp/cdk8s-openflow-cluster.lock';
const RECORD = join(RUN_DIR, 'cluster.json');
const NODE_PID_FILE = join(RUN_DIR, 'node.pid');
const TEMP_DIR = join(RUN_DIR, 'tmp');

/** Waits until no other run is going on this machine, and clears what the last one left. */
export function withFreshRunDir<T>(work: () => Promise<T>): Promise<T> {
  return withLock(MACHINE_LOCK, 'Waiting for another test:cluster to end: one cluster runs at a time', () => {
    rmSync(RUN_DIR, { recursive: true, force: true });
    for (const folder of [RUN_DIR, LOGS_DIR, TEMP_DIR, VOLUMES_DIR])
      mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const volume of readdirSync(VOLUMES_DIR)) rmSync(join(VOLUMES_DIR, volume), { recursive: true });
    return work();
  });
}

/** Starts a cluster, does the work, and stops the cluster whatever happens. */
export function withCluster<T>(
  withNode: boolean,
  artifacts: Artifacts,
  work: (cluster: RunningCluster) => Promise<T>,
): Promise<T> {
  return withFreshRunDir(async () => {
    const checkMachineSettings = withNode ? watchMachineSettings() : undefined;
    const caps = withNode ? capsWithin(availableIn(ownCgroup())) : undefined;
    const supervisor = spawnSupervisor(caps, artifacts);
    // As enter-node.sh names it.
    const cgroup = caps && childOf(ownCgroup(), `${NODE_NAME}-${supervisor.pid}`);
    const reportPeaks = cgroup && watchPeaks(cgroup, caps);
    const ended = once(supervisor, 'exit');
    const died = ended.then(() => Promise.reject(new Error(`The cluster failed. Its logs are in ${LOGS_DIR}`)));
    let result: T;
    try {
      const [apiServerUrl] = await step(`Starting the ${withNode ? 'node' : 'control plane'}`, () =>
        Promise.race([once(createInterface(supervisor.stdout), 'line', { signal: interruption }), died]),
      );
      const cluster: RunningCluster = {
        runnerPid: process.pid,
        apiServerUrl,
        node: cgroup && { cgroup, networkNamespace: `/proc/${readFileSync(NODE_PID_FILE, 'utf8').trim()}/ns/net` },
        images: Object.keys(artifacts.images),
      };
      writeFileSync(RECORD, JSON.stringify(cluster));
      result = await Promise.race([work(cluster), died]);
    } finally {
      rmSync(RECORD, { force: true });
      const peaks = reportPeaks?.() ?? [];
      supervisor.stdin.destroy();
      await ended;
      for (const line of peaks) progress(line);
      progress(`Stopped. The logs are in ${LOGS_DIR}`);
      checkMachineSettings?.();
    }
    if (supervisor.exitCode !== 0) throw new Error('The cluster did not stop cleanly.');
    return result;
  });
}

export function findRunningCluster(): RunningCluster | undefined {
  if (!existsSync(RECORD)) return undefined;
  const cluster = JSON.parse(readFileSync(RECORD, 'utf8')) as RunningCluster;
  // A runner that was killed leaves its record behind.
  return existsSync(`/proc/${cluster.runnerPid}`) ? cluster : undefined;
}

/** @param caps - absent on the control-plane tier */
function spawnSupervisor(caps: Caps | undefined, { programs, images }: Artifacts) {
  const order: SupervisorOrder = { podsCap: caps?.pods, images };
  const supervisorArgs = ['--import=tsx', join(__dirname, 'supervisor.ts'), JSON.stringify(order)];
  const [program, args] = caps
    ? ['bash', [join(__dirname, 'enter-node.sh'), process.execPath, ...supervisorArgs]]
    : [process.execPath, supervisorArgs];
  return spawn(program, args, {
    cwd: CHECKOUT_DIR,
    stdio: ['pipe', 'pipe', 'inherit'],
    // Ctrl-C must reach only the runner, which then stops things in order.
    detached: true,
    // Nothing else is inherited: no proxy, kubeconfig, or address of another containerd.
    env: {
      PATH: programsPath(programs),
      HOME: TEMP_DIR,
      TMPDIR: TEMP_DIR,
      OPENFLOW_TEST_CACHE: CACHE_DIR,
      NODE_NAME,
      NODE_PID_FILE,
      SHADOWED_SETTINGS: SHADOWED_SETTINGS.join(' '),
      ...(caps && {
        MEMORY_CAP: String(caps.node.memory),
        PROCESS_CAP: String(caps.node.processes),
        SUITES_PROCESS_CAP: String(caps.suiteProcesses),
        SUITES_CGROUP,
      }),
    },
  });
}
