import type { Limit } from './limit-targets';

/** The launcher's `$0`, by which its container is recognized. */
export const LAUNCHER_NAME = 'openflow-launcher';
/** EX_CONFIG of sysexits.h. */
const SHORTFALL_EXIT = 78;

// It is part of every run's hash, so a change to this text starts every deployed job again.
const REACH = `below() { [ "$1" != unlimited ] && { [ "$2" = unlimited ] || [ "$1" -lt "$2" ]; }; }
reach() {
  local has hard goal=$3
  has=$(ulimit -S$2) hard=$(ulimit -H$2)
  if [ $2 = n ] || below $hard $3; then goal=$hard; fi
  if below $has $goal || [ $2$3 = c0 ]; then ulimit -S$2 $goal; fi
  has=$(ulimit -S$2)
  echo "openflow-limit $1 reached=$has target=$3" >&2
  if below $has $3; then openflow_short="$openflow_short $1 is $has and needs $3;"; fi
}
openflow_short=`;

const REMEDY =
  'only the node can raise a hard limit. Set ulimits.runtimeClass to a UlimitRuntimeClass, or give the nodes the settings from NodeLimits.';

const targetOf = (amount: number): string => (amount === Infinity ? 'unlimited' : String(amount));

/** The start of a command that reaches the limits, and then becomes the rest of the command. */
export function launcherCommand(limits: readonly Limit[], failFast: boolean): string[] {
  const message = `echo "openflow: ${failFast ? 'ERROR' : 'WARNING'}:$openflow_short ${REMEDY}"`;
  const onShortfall = failFast ? `${message} | tee /dev/termination-log >&2; exit ${SHORTFALL_EXIT}` : `${message} >&2`;
  const lines = [
    REACH,
    ...limits.map(({ name, flag, amount }) => `reach ${name} ${flag} ${targetOf(amount)}`),
    `if [ -n "$openflow_short" ]; then ${onShortfall}; fi`,
    'exec "$@"',
  ];
  return ['/bin/bash', '-c', lines.join('\n'), LAUNCHER_NAME];
}

/** The same as one file, which takes its limits as arguments, so that a pod's command stays short. */
export const LAUNCHER_FILE = `/opt/openflow/launcher/${LAUNCHER_NAME}`;
export const LAUNCHER_SCRIPT = `# Usage: ${LAUNCHER_NAME} warn|fail NAME:FLAG:TARGET... -- COMMAND...
# Raises each ulimit to its target, says what it reached, and then becomes the command.
${REACH}
openflow_mode=$1
shift
while [ "$1" != -- ]; do
  reach \${1//:/ }
  shift
done
shift

if [ -n "$openflow_short" ]; then
  openflow_short="$openflow_short ${REMEDY}"
  if [ $openflow_mode = fail ]; then
    echo "openflow: ERROR:$openflow_short" | tee /dev/termination-log >&2
    exit ${SHORTFALL_EXIT}
  fi
  echo "openflow: WARNING:$openflow_short" >&2
fi
if ! command -v "$1" >/dev/null; then
  echo "openflow: ERROR: The image has no $1. Name its own entrypoint in a Distribution." | tee /dev/termination-log >&2
  exit 127
fi
exec "$@"
`;

export function launcherFileCommand(limits: readonly Limit[], failFast: boolean): string[] {
  const targets = limits.map(({ name, flag, amount }) => `${name}:${flag}:${targetOf(amount)}`);
  return ['/bin/bash', LAUNCHER_FILE, failFast ? 'fail' : 'warn', ...targets, '--'];
}

/** Reads a line that the launcher logged. */
export function parseLimitLine(line: string): { name: string; reached: number; target: number } | undefined {
  const [, name, ...amounts] =
    /^openflow-limit (\S+) reached=(\d+|unlimited) target=(\d+|unlimited)\s*$/.exec(line) ?? [];
  const [reached = 0, target = 0] = amounts.map((amount) => (amount === 'unlimited' ? Infinity : Number(amount)));
  return name === undefined ? undefined : { name, reached, target };
}
