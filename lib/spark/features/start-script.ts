import type { ParameterSpec } from '../../core/model/launch-contract';
import { K8S } from '../conf/spark-conf';
import { Labels } from '../../core/model/labels';
import { PodRole } from '../../core/model/types';
import { Mount } from '../../core/props/mount';
import type { PodDraft } from '../../core/pod/pod-draft';
import { CONF_DIR, PROPERTIES_FILE, restartsInPlace, type SparkBuild } from '../build-context';
import { escapeKey } from '../conf/properties-file';
import { shellQuote } from '../../core/util/shell';
import { awaitLaunchedLines, callJobFunction, liftDeadlineLines } from './job-calls';
import { addParameterLines, JOB_NAME } from './parameter-script';

const SCRIPT = '/opt/openflow/start/start-driver.sh';
const SECRET_DIR = '/opt/openflow/secret-conf';

/** Where the driver finds its properties once the script has added the secret ones. */
export const SECRET_PROPERTIES = `${SECRET_DIR}/${PROPERTIES_FILE}`;
/** Stands in the driver's arguments for a text that differs at each start of its container. */
export const START_ID = '0start0id0';

function secretLines(secrets: ReadonlyMap<string, string>): string {
  return String.raw`
# Secrets reach Spark through a file in memory, never through the command line.
add() {
  local value=${'$'}{!2//\\/\\\\}
  value=${'$'}{value//$'\n'/\\n}
  printf '%s=%s\n' "$1" "${'$'}{value//$'\r'/\\r}"
}
{
  cat ${CONF_DIR}/${PROPERTIES_FILE}
${[...secrets].map(([key, variable]) => `  add ${shellQuote(escapeKey(key))} ${variable}`).join('\n')}
} >${SECRET_PROPERTIES}
`;
}

const START_ID_LINES = `
# A container that restarts in place keeps its pod's uid, and an application id must never be used twice.
read -r id </proc/sys/kernel/random/uuid
id=\${id//-/}
set -- "\${@//${START_ID}/\${id:0:12}}"
export SPARK_APPLICATION_ID=\${SPARK_APPLICATION_ID//${START_ID}/\${id:0:12}}
# A request to stop outlives the container that it was meant for.
rm -f "\${OPENFLOW_STOP_FILE-}"
`;

/** Those executors have ended, but their owner is the pod, so each restart would leave more of them. */
function cleanUpLines({ name, conf }: SparkBuild): string {
  const selector = encodeURIComponent(`${Labels.WORKLOAD}=${name},${Labels.ROLE}=${PodRole.WORKER}`);
  const api = shellQuote(`${conf.text(`${K8S}.driver.master`)}/api/v1/namespaces/`);
  return `
# Removes the executors of earlier starts.
account=/var/run/secrets/kubernetes.io/serviceaccount
# The token stays off the command line, and wget refuses a pipe for its settings.
printf 'header=Authorization: Bearer %s\\n' "$(<$account/token)" >/dev/shm/openflow-wgetrc &&
  wget --config=/dev/shm/openflow-wgetrc --ca-certificate=$account/ca.crt \\
  --quiet --no-hsts --no-proxy --tries=1 --timeout=20 --output-document=/dev/null --method=DELETE \\
  ${api}"$(<$account/namespace)/pods?labelSelector=${selector}" ||
  echo 'The ended executors of earlier starts, if there are any, stay until this pod is replaced.' >&2
rm -f /dev/shm/openflow-wgetrc
`;
}

/** Puts a script before the driver's command, if there is anything for one to do. */
export function addStartScript(
  build: SparkBuild,
  driver: PodDraft,
  secrets: ReadonlyMap<string, string>,
  parameters: readonly ParameterSpec[],
): void {
  const launching = build.launch.by === 'controller' ? build.launch.controller.launching : undefined;
  const deadline = launching?.deadlineOnceStarted;
  const jobCalls = [
    deadline !== undefined && liftDeadlineLines(deadline),
    launching?.isTemplate === false && parameters.length > 0 && awaitLaunchedLines(build, parameters),
  ].filter(Boolean);
  if (jobCalls.length > 0 || parameters.some(({ scheduled }) => scheduled)) {
    const fieldRef = { fieldPath: "metadata.labels['batch.kubernetes.io/job-name']" };
    driver.setEnv({ name: JOB_NAME, valueFrom: { fieldRef } });
  }
  const restarts = restartsInPlace(build);
  const cleansUp = restarts && build.pods.has('executor') && build.conf.flag(`${K8S}.executor.deleteOnTermination`);
  const parts = [
    launching &&
      (launching.isTemplate || parameters.length > 0) &&
      addParameterLines(build, driver, parameters, launching.timeZone),
    // In a subshell, so that its variables cannot overwrite the job's own.
    jobCalls.length > 0 && `(${callJobFunction(build)}${jobCalls.join('')})\n`,
    secrets.size > 0 && secretLines(secrets),
    restarts && START_ID_LINES,
    cleansUp && cleanUpLines(build),
  ].filter(Boolean);
  if (parts.length > 0) runFirst(build, driver, parts.join(''), secrets);
}

/** For a driver that spark-submit makes, whose arguments name the properties file without the secrets. */
export function addSecretsScript(build: SparkBuild, driver: PodDraft, secrets: ReadonlyMap<string, string>): void {
  const swap = `plain=${CONF_DIR}/${PROPERTIES_FILE}\nset -- "\${@/#$plain/${SECRET_PROPERTIES}}"\n`;
  runFirst(build, driver, secretLines(secrets) + swap, secrets);
}

function runFirst(build: SparkBuild, driver: PodDraft, lines: string, secrets: ReadonlyMap<string, string>): void {
  if (secrets.size > 0) driver.addVolume('openflow-secret-conf', Mount.emptyDir(SECRET_DIR, { inMemory: true }));
  driver.files.set(SCRIPT, `set -eu\n${lines}\nexec "$@"\n`);
  driver.container.command = ['/bin/bash', SCRIPT, ...(driver.container.command ?? [build.distribution.entrypoint])];
}
