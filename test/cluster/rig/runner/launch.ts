import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { buildAll } from '../builders/artifacts';
import { childOf, SUITES_CGROUP } from '../cluster/cgroups';
import type { RunningNode } from '../cluster/lifecycle';
import { CONTEXT_VARIABLE, programsPath, type Context } from '../context';
import { CHECKOUT_DIR, RUN_DIR } from '../paths';
import { progress } from '../progress';
import { interruption } from './interruption';
import type { Launcher } from './jest';
import { clientSideOf, planFor } from './plan';

/** Runs programs against a cluster. With a node, they run in its network and under its caps. */
export function launcherFor(
  cluster: Pick<Context, 'kubeconfig' | 'apiServerUrl' | 'auditLog'>,
  node?: RunningNode,
): Launcher {
  return async (needs, args) => {
    // All of it is in the cache by now.
    const { programs, sparkHomes, flinkHomes, airflowPython, data } = await buildAll(clientSideOf(planFor(needs)));
    const built = { programs, sparkHomes, flinkHomes, airflowPython, data };
    const env = environment({ ...cluster, nodeCgroup: node?.cgroup, ...built });
    const options = { cwd: CHECKOUT_DIR, env, stdio: 'inherit', signal: interruption } as const;
    const child = node
      ? spawn('bash', [...joinNode(node), process.execPath, ...args], options)
      : spawn(process.execPath, args, options);
    const [status, signal] = (await once(child, 'exit')) as [number | null, string | null];
    if (signal) progress(`The program was ended by ${signal}`);
    return status ?? 1;
  };
}

function joinNode({ networkNamespace, cgroup }: RunningNode): string[] {
  const { memory, pids } = childOf(cgroup, SUITES_CGROUP);
  return [join(__dirname, '../cluster/join-node.sh'), networkNamespace, memory, pids];
}

/** Whatever a suite starts finds the test cluster, and never the one that the user's shell points at. */
function environment(context: Context): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^KUBE(RNETES|CTL)_/.test(name));
  return {
    ...Object.fromEntries(inherited),
    [CONTEXT_VARIABLE]: JSON.stringify(context),
    PATH: programsPath(context.programs),
    KUBECONFIG: context.kubeconfig,
    KUBECACHEDIR: join(RUN_DIR, 'kubectl-cache'),
    KUBERC: 'off',
  };
}
