import { configFile } from '../cluster/config-file';
import { Daemons, endOfLog } from '../cluster/daemons';
import { context, kubeconfigPath } from '../context';
import { freePorts } from '../free-ports';
import { kubectl } from '../kubectl';
import { waitFor } from '../wait-for';
import { installCertificate, WEBHOOK_HOST } from './certificate';
import { componentDir } from './components';
import { registerWebhooks, removeWebhooks, webhooksAnswer } from './webhooks';

export interface RunningKueue {
  /** Removes the webhooks and ends the manager. Throws, with the log, if the manager had ended by itself. */
  stop(): Promise<void>;
}

/** Installs Kueue and runs its manager as a child process. Resolves once its webhooks answer. */
export async function startKueue(): Promise<RunningKueue> {
  if (!context().auditLog) {
    throw new Error("Kueue's webhooks listen on loopback, so it runs only on a cluster that the rig started.");
  }
  await installCrds();
  const { folder, caBundle } = await installCertificate();
  const { port } = await freePorts('port');

  let death: Error | undefined;
  const daemons = new Daemons((error) => (death = error));
  const stop = async () => {
    await removeWebhooks().finally(() => daemons.killAll());
    if (death) throw death;
  };

  try {
    await registerWebhooks(`https://${WEBHOOK_HOST}:${port}`, caBundle);
    const config = configFile('kueue.yaml', managerConfiguration(port, folder));
    daemons.start('kueue', { config, kubeconfig: kubeconfigPath(), 'zap-log-level': 2 });
    await waitFor("Kueue's webhooks", async () => death ?? webhooksAnswer()).catch((timeout: Error) => {
      throw new Error(`${timeout.message}. ${endOfLog('kueue')}`);
    });
    if (death) throw death;
  } catch (error) {
    await stop();
    throw error;
  }
  return { stop };
}

async function installCrds(): Promise<void> {
  const files = ['-f', componentDir('crd/bases')];
  // The Workload CRD is too large for the annotation of a client-side apply.
  await kubectl(['apply', '--server-side', ...files]);
  await kubectl(['wait', '--for=condition=Established', '--timeout=2m', ...files]);
}

function managerConfiguration(port: number, certDir: string): object {
  const off = '0';
  return {
    apiVersion: 'config.kueue.x-k8s.io/v1beta2',
    kind: 'Configuration',
    integrations: { frameworks: ['batch/job', 'pod', 'statefulset', 'deployment'] },
    webhook: { host: WEBHOOK_HOST, port, certDir },
    leaderElection: { leaderElect: false },
    metrics: { bindAddress: off },
    health: { healthProbeBindAddress: off },
    featureGates: { VisibilityOnDemand: false },
  };
}
