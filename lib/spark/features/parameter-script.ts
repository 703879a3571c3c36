import { BAD_PARAMETER_EXIT, PARAMETER_PREFIX, wantedBy, type ParameterSpec } from '../../core/model/launch-contract';
import type { PodDraft } from '../../core/pod/pod-draft';
import { shellQuote } from '../../core/util/shell';
import type { SparkBuild } from '../build-context';
import { scheduledMarker, variableOf } from './parameters';

const ANNOTATIONS_DIR = '/opt/openflow/annotations';
const PROGRAM_FILE = '/opt/openflow/start/ScheduledTime.java';
export const JOB_NAME = 'OPENFLOW_JOB_NAME';

/**
 * An image may lack zone files, and `date` then prints UTC without a word. The JVM has its own, and Spark ships
 * the Janino compiler, so this needs no JDK. It keeps to the Java that Janino knows.
 */
const PROGRAM = `import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;

/** Arguments: the zone, the due time in minutes, the format, the days before and the hours before. */
public class ScheduledTime {
  public static void main(String[] args) {
    Instant instant = Instant.ofEpochSecond(Long.parseLong(args[1]) * 60 - Long.parseLong(args[4]) * 3600);
    LocalDateTime time = LocalDateTime.ofInstant(instant, ZoneId.of(args[0])).minusDays(Long.parseLong(args[3]));
    String text = args[2].replace("%%", "\\t");
    for (String field : "Y m d H M S".split(" ")) {
      text = text.replace("%" + field, String.format(java.util.Locale.ROOT, "%t" + field, new Object[] {time}));
    }
    System.out.println("value=" + text.replace("\\t", "%"));
  }
}
`;

const REFUSE = String.raw`
# Stops a run whose parameters are wrong. The Job does not retry this exit code.
refuse() {
  printf 'openflow: ERROR: The parameter %s.\n' "$1" | tee /dev/termination-log >&2
  exit ${BAD_PARAMETER_EXIT}
}
# A variable is empty where its annotation is missing, so only this file tells the two apart.
openflow_given=' '
while IFS='=' read -r openflow_key _ || [[ $openflow_key ]]; do
  [[ $openflow_key != ${PARAMETER_PREFIX}* ]] || openflow_given+="${'$'}{openflow_key#*/} "
done <${ANNOTATIONS_DIR}/all
`;

const IS_DATE = `is_date() {
  [[ $1 =~ ^([0-9]{4})-([0-9]{2})-([0-9]{2})$ ]] || return
  local y=$((10#\${BASH_REMATCH[1]})) m=$((10#\${BASH_REMATCH[2]})) d=$((10#\${BASH_REMATCH[3]}))
  ((m >= 1 && m <= 12 && d >= 1 && d <= (m == 2 ? 28 + (y % 4 == 0 && (y % 100 || y % 400 == 0)) : 30 + (m + m / 8) % 2)))
}
`;

/** The earliest minute that can end the name of a CronJob's Job: 2025. A date such as 20260131 is smaller. */
const EARLIEST_MINUTE = 28_928_160;

function timeFunction({ name, distribution }: SparkBuild, timeZone: string): string {
  return `# The CronJob controller ends a Job's name with the minute at which it was due, so a retry sees the same.
scheduled_time() {
  local minute=\${${JOB_NAME}#${name}-} jars=(${shellQuote(distribution.home)}/jars/{janino,commons-compiler}-*.jar) IFS=:
  [[ $minute =~ ^[1-9][0-9]{7}$ ]] && ((minute >= ${EARLIEST_MINUTE} && minute <= $(printf '%(%s)T') / 60 + 60)) ||
    refuse "$1 is missing. Only a run that the schedule started has a scheduled time"
  openflow_time=$(JAVA_TOOL_OPTIONS= "\${JAVA_HOME:+$JAVA_HOME/bin/}java" -Xmx64m -XX:-UsePerfData -XX:TieredStopAtLevel=1 -cp "\${jars[*]}" \\
    org.codehaus.janino.SimpleCompiler ${PROGRAM_FILE} ScheduledTime ${shellQuote(timeZone)} "$minute" "\${@:2}" 2>&1) &&
    [[ $openflow_time =~ value=([[:print:]]*) ]] || { printf 'openflow: ERROR: The scheduled time is unknown: %s\\n' "$openflow_time" >&2; exit 1; }
  openflow_time=\${BASH_REMATCH[1]}
}
`;
}

function testOf({ type, choices = [], min, max }: ParameterSpec, value: string): string {
  if (type === 'date') return `is_date ${value}`;
  if (type === 'choice') return `[[ ${choices.map((choice) => `${value} == ${shellQuote(choice)}`).join(' || ')} ]]`;
  if (type === 'text') return `[[ ${value} != *$'\\r'* && ! ${value} =~ \\{\\{(APP|EXECUTOR)_ID\\}\\} ]]`;
  const bounds = [min !== undefined && ` && ${value} -ge ${min}`, max !== undefined && ` && ${value} -le ${max}`];
  return `[[ ${value} =~ ^(0|-?[1-9][0-9]{0,14})$${bounds.filter(Boolean).join('')} ]]`;
}

function linesFor(spec: ParameterSpec): string {
  const { name, scheduled } = spec;
  const [value, marker] = [`"$${variableOf(name)}"`, shellQuote(scheduledMarker(name))];
  const filling = !scheduled
    ? ''
    : `if [[ ${value} == ${marker} ]]; then
  scheduled_time ${name} ${shellQuote(scheduled.format)} ${scheduled.daysBefore} ${scheduled.hoursBefore}
  set -- "\${@//${marker}/"$openflow_time"}"
  for openflow_key in $(compgen -e); do
    [[ \${!openflow_key-} != *${marker}* ]] || export "$openflow_key=\${!openflow_key//${marker}/"$openflow_time"}"
  done
fi
`;
  return `[[ $openflow_given == *' ${name} '* ]] || refuse '${name} is missing'
${filling}${testOf(spec, value)} || refuse ${shellQuote(`${name} must be ${wantedBy(spec)}`)}
`;
}

/** The start script's lines that check the parameters and fill in the scheduled time, with what they need in the pod. */
export function addParameterLines(
  build: SparkBuild,
  driver: PodDraft,
  specs: readonly ParameterSpec[],
  timeZone: string,
): string {
  const items = [{ path: 'all', fieldRef: { fieldPath: 'metadata.annotations' } }];
  (driver.spec.volumes ??= []).push({ name: 'openflow-annotations', downwardAPI: { items } });
  (driver.container.volumeMounts ??= []).push({
    name: 'openflow-annotations',
    mountPath: ANNOTATIONS_DIR,
    readOnly: true,
  });
  const hasTime = specs.some(({ scheduled }) => scheduled);
  if (hasTime) driver.files.set(PROGRAM_FILE, PROGRAM);

  const names = specs.map(({ name }) => name);
  const known = names.length > 0 ? `The job has ${names.join(', ')}` : 'The job has none';
  return [
    REFUSE,
    `for openflow_key in $openflow_given; do\n  [[ ' ${names.join(' ')} ' == *" $openflow_key "* ]] || refuse "$openflow_key is unknown. ${known}"\ndone\n`,
    specs.some(({ type }) => type === 'date') ? IS_DATE : '',
    hasTime ? timeFunction(build, timeZone) : '',
    ...specs.map(linesFor),
  ].join('');
}
