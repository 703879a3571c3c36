import { join } from 'node:path';
import { kubeconfigPath, programsPath } from '../rig';
import { run } from '../rig/command';
import { ROOT } from '../support/deploy';

/** Launches as the manual does, with kubectl and jq alone, and returns the Job's name. */
export async function launchByHand(namespace: string, workload: string, given: object, kubeconfig = kubeconfigPath()) {
  const command = `set -o pipefail
    kubectl get cronjob ${workload} --namespace ${namespace} --output json |
      jq --argjson given "$GIVEN" --from-file launch.jq |
      kubectl create --filename - --output jsonpath={.metadata.name}`;
  const env = { KUBECONFIG: kubeconfig, PATH: programsPath(), GIVEN: JSON.stringify(given) };
  return (await run('bash', ['-c', command], { cwd: join(ROOT, 'examples'), env })).stdout;
}
