import { Mount } from '../../core/mount';
import type { PodDraft } from '../../core/pod-draft';
import { CONF_DIR, PROPERTIES_FILE } from '../build-context';
import { escapeKey } from '../conf/properties-file';

const SCRIPT = '/opt/openflow/start/start-driver.sh';
const SECRET_DIR = '/opt/openflow/secret-conf';

/** Where the driver finds its properties once the script has added the secret ones. */
export const SECRET_PROPERTIES = `${SECRET_DIR}/${PROPERTIES_FILE}`;
/** Stands in the driver's arguments for a text that differs at each start of its container. */
export const START_ID = '0start0id0';

function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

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
`;

/** Puts a script before the driver's command, if there is anything for one to do. */
export function addStartScript(driver: PodDraft, secrets: ReadonlyMap<string, string>, restartsInPlace: boolean): void {
  if (secrets.size === 0 && !restartsInPlace) return;
  if (secrets.size > 0) driver.addVolume('openflow-secret-conf', Mount.emptyDir(SECRET_DIR, { inMemory: true }));
  const parts = ['set -eu\n', secrets.size > 0 ? secretLines(secrets) : '', restartsInPlace ? START_ID_LINES : ''];
  driver.files.set(SCRIPT, `${parts.join('')}\nexec "$@"\n`);
  driver.container.command = ['/bin/bash', SCRIPT, ...(driver.container.command ?? [])];
}
