// The lines of the start script that call the API about Jobs.
import { NAME_HASH, type ParameterSpec } from '../../core/model/launch-contract';
import { holdsParameter } from '../../core/model/parameter-token';
import type { ApiRight } from '../../core/model/types';
import { shellQuote } from '../../core/util/shell';
import type { Launching } from '../../core/workload/controllers/controller';
import type { SparkBuild } from '../build-context';
import { K8S } from '../conf/spark-conf';
import { isDriverOnly } from '../sizing';
import { JOB_NAME } from './parameter-script';
import { variableOf } from './parameters';

export function jobPolicyRules({ pods }: SparkBuild, { isTemplate, deadlineOnceStarted }: Launching): ApiRight[] {
  const hasParameters = (): boolean =>
    [...pods.values()].some(({ container: { args, env } }) => holdsParameter(JSON.stringify([args, env])));
  const verbs = [
    ...(!isTemplate && hasParameters() ? ['get'] : []),
    ...(deadlineOnceStarted === undefined ? [] : ['patch']),
  ];
  return verbs.length > 0 ? [{ apiGroup: 'batch', resource: 'jobs', verbs }] : [];
}

export function callJobFunction({ conf }: SparkBuild): string {
  const api = isDriverOnly(conf) ? 'https://kubernetes.default.svc' : conf.text(`${K8S}.driver.master`);
  return `
# Prints the API server's answer about a Job. The token stays off the command line.
call_job() (
  account=/var/run/secrets/kubernetes.io/serviceaccount
  trap 'rm -f /dev/shm/openflow-wgetrc' EXIT
  printf 'header=Authorization: Bearer %s\\n' "$(<$account/token)" >/dev/shm/openflow-wgetrc
  wget --config=/dev/shm/openflow-wgetrc --ca-certificate=$account/ca.crt --no-verbose --no-hsts --no-proxy --tries=5 \\
    --retry-connrefused --retry-on-http-error=429,500,503,504 --timeout=20 --output-document=- "\${@:2}" \\
    ${shellQuote(`${api}/apis/batch/v1/namespaces/`)}"$(<$account/namespace)/jobs/$1" 2>&1
)
stop() {
  echo "openflow: ERROR: $1" | tee /dev/termination-log >&2
  exit 1
}
`;
}

/** Kubernetes has no limit on the time to start, so the Job begins with a short deadline, which its driver lifts. */
export function liftDeadlineLines(deadline: number | null): string {
  return `# The driver has started, so startTimeout no longer applies.
answer=$(call_job "$${JOB_NAME}" --method=PATCH --header='Content-Type: application/merge-patch+json' \\
  --body-data='{"spec":{"activeDeadlineSeconds":${deadline}}}') || {
  # A later deploy may have taken the permission away, after an earlier attempt lifted the deadline.
  [[ $answer == *'ERROR 403'* ]] || stop "startTimeout could not be lifted, and would end this run: $answer"
  echo 'openflow: WARNING: This driver may not patch its Job. Unless an earlier one did, startTimeout will end the run.' >&2
}
`;
}

/** A launcher looks for a scheduled run, but Kubernetes does not look for a launched one. So the driver does. */
export function awaitLaunchedLines({ name }: SparkBuild, parameters: readonly ParameterSpec[]): string {
  const values = parameters.map((each) => `${each.name} "$(printf %s "$${variableOf(each.name)}" | base64 -w0)"`);
  return `# Waits for a launched run with the same values. One in a queue may be waiting for this one, so it does not count.
text=$(printf '%s=%s\\n' ${values.join(' ')}; printf openflow) hash=0 twin= digits=0123456789abcdefghijklmnopqrstuvwxyz
for ((i = 0; i < \${#text}; i++)); do
  printf -v code %d "'\${text:i:1}"
  hash=$(((hash * ${NAME_HASH.factor} + code) % ${NAME_HASH.modulus}))
done
for i in {1..9}; do twin=\${digits:hash%36:1}$twin hash=$((hash / 36)); done
twin=${name}-r$twin idle='"type": ?"(Complete|Failed)"|"suspend": ?true'
while [[ $twin != "$${JOB_NAME}" ]]; do
  if ! answer=$(call_job "$twin"); then
    case $answer in
      *'ERROR 404'*) ;;
      *'ERROR 403'* | *'command not found'*) echo "openflow: WARNING: Could not look for the launched run $twin: $answer" >&2 ;;
      *) stop "It is not known whether the launched run $twin is active: $answer" ;;
    esac
    break
  fi
  [[ ! $answer =~ $idle ]] || break
  echo "openflow: Waiting for $twin, which was launched with the same parameters." >&2
  sleep 10
done
`;
}
