import { PREFIX as YUNIKORN, TASK_GROUPS } from '../../schedulers/yunikorn/task-groups';
import { K8S, SPARK_ROLES } from '../../spark/conf/spark-conf';
import { durationOf, Use, type Fields } from '../expression';
import { NOT_CARRIED_OVER } from '../rules';
import type { SourceLine, Written } from '../submission';
import type { Field } from './field';
import type { Job } from './job';

export const KUEUE = 'kueue.x-k8s.io/';

const ofRoles = (name: string): string[] => SPARK_ROLES.map((role) => `${K8S}.${role}.${name}`);
const SCHEDULER_KEYS = [...ofRoles('scheduler.name'), `${K8S}.scheduler.name`];

/** Turns a queue and a gang into the mixin of their scheduler. A workload can have one only. */
export function readSchedulers(job: Job, batch?: Field, options?: Field): void {
  const { conf } = job.submission;
  if (batch?.text) {
    for (const key of SCHEDULER_KEYS) job.override(key, batch, batch.text);
    job.conf(`${K8S}.scheduler.name`, batch);
  }
  const scheduler = SCHEDULER_KEYS.map((key) => conf.get(key)).find(Boolean);
  const hasGroups = ofRoles(`annotation.${TASK_GROUPS}`).some((key) => conf.has(key));
  const isKueue = readKueue(job);
  if (!isKueue && batch?.text === 'volcano') readVolcano(job, batch, options);
  else if (!isKueue && scheduler?.value === 'yunikorn' && (batch?.text || hasGroups))
    readYuniKorn(job, scheduler.at, options);
  else if (batch?.text) {
    const fix = 'For a gang, use volcano or yunikorn, without Kueue.';
    job.tell(batch, "only names the pods' scheduler: no group is made for them", fix);
  }
}

function addMixin(job: Job, name: 'Kueue' | 'Volcano' | 'YuniKorn', at: SourceLine, props: Fields): void {
  const given = Object.entries(props).filter(([, value]) => value !== undefined);
  job.submission.mixins.push(Use.new(name, Object.fromEntries(given)));
  job.clue(name, at);
  if (name !== 'Kueue') for (const key of SCHEDULER_KEYS) job.take(key);
}

function readKueue(job: Job): boolean {
  const label = (name: string): Field | undefined => job.root.get('metadata', 'labels', KUEUE + name);
  const queue = label('queue-name');
  if (!queue) return false;
  addMixin(job, 'Kueue', queue.at, { queue: queue.text, workloadPriorityClass: label('priority-class')?.text });
  // Kueue suspends and resumes a one-off run by itself.
  if (!job.submission.construct) delete job.submission.props.suspend;
  return true;
}

function readVolcano(job: Job, batch: Field, options: Field | undefined): void {
  const queue = options?.get('queue');
  const priorityClassName = options?.get('priorityClassName')?.text;
  job.clue('PodGroup', batch.at);
  addMixin(job, 'Volcano', (queue ?? batch).at, { queue: queue?.text ?? 'default', priorityClassName });
}

function readYuniKorn(job: Job, at: SourceLine, options: Field | undefined): void {
  const take = (...names: string[]): Written[] => names.flatMap(ofRoles).flatMap((key) => job.take(key) ?? []);
  const tell = ({ name, at }: Written, what: string, fix = 'Remove it.'): void =>
    job.report(NOT_CARRIED_OVER, at, `${name} ${what}.`, fix);

  const option = options?.get('queue');
  const named = take(`label.${YUNIKORN}queue`, `annotation.${YUNIKORN}queue`, 'label.queue');
  const queue = option?.text ?? named[0]?.value;
  for (const other of named) if (other.value !== queue) tell(other, 'is left out: another queue takes precedence');
  if (queue === undefined) {
    const fix = 'Name the queue in batchSchedulerOptions.queue or in a label, unless placement rules choose it.';
    job.report(NOT_CARRIED_OVER, at, 'It names no YuniKorn queue, and so asks for root.default.', fix);
  }

  take(`annotation.${YUNIKORN}task-group-name`);
  for (const groups of take(`annotation.${TASK_GROUPS}`))
    tell(groups, 'is replaced by task groups that are computed from the pods');
  for (const id of take('label.applicationId', `label.${YUNIKORN}app-id`, `annotation.${YUNIKORN}app-id`))
    tell(id, 'is replaced by an id for each attempt');
  const [parameters] = take(`annotation.${YUNIKORN}schedulingPolicyParameters`);
  const seconds = Number(/\bplaceholderTimeoutInSeconds=(\d{1,9})\b/.exec(parameters?.value ?? '')?.[1]);
  addMixin(job, 'YuniKorn', option?.at ?? named[0]?.at ?? at, {
    queue: queue?.startsWith('root.') ? queue : `root.${queue ?? 'default'}`,
    gangStyle: /\bgangSchedulingStyle=Hard\b/.test(parameters?.value ?? '') ? Use.member('GangStyle.HARD') : undefined,
    gangTimeout: seconds > 0 ? durationOf(seconds * 1000) : undefined,
  });
}
