import type { Pod } from 'kubernetes-types/core/v1';
import { groupBy } from '../../../core/util/collections';
import { containersOf, hasEnded, mainStatus } from '../../kubernetes/pods';
import { nameOf, titlesOf, type Run } from '../model';
import { isLive, stateOf } from '../state';
import { explainController } from './controller';
import { crashOf, explainEnd } from './ended-pod';
import type { Evidence } from './evidence';
import { EXCEPTION_IDS } from './known-exceptions';
import { explainLog } from './leader-log';
import type { RunFinding } from './finding';
import { explainWaiting } from './waiting-pod';

/** The most kinds of worker trouble that are looked into, since each may cost a request. */
const MAX_WORKER_GROUPS = 5;

async function explainLeader(run: Run, pod: Pod, evidence: Evidence): Promise<RunFinding[]> {
  const subject = `The ${titlesOf(run).leader} ${nameOf(pod)}`;
  const main = mainStatus(pod);
  const running = !!main?.state?.running;
  const end = explainEnd(run, 'leader', subject, pod);
  const [waiting, now, atEnd] = await Promise.all([
    isLive(pod) ? explainWaiting(subject, pod, evidence) : undefined,
    running ? explainLog(run, pod, 'running', evidence) : [],
    main && crashOf(pod, main) ? explainLog(run, pod, running ? 'previous' : 'ended', evidence) : [],
  ]);
  // An exception says more than an exit code, and nothing where the end came from outside.
  const own = end?.id === 'exited';
  const logged = atEnd.filter(({ id }) => id !== 'ulimits' && (own || !EXCEPTION_IDS.has(id)));
  const thrown = own ? logged.find(({ id }) => EXCEPTION_IDS.has(id)) : undefined;
  const ending = end && thrown ? { ...thrown, cause: `${end.cause} ${thrown.cause}` } : end;
  return [waiting, ...now, ...logged.filter((each) => each !== thrown), ending].flatMap((each) => each ?? []);
}

/** Pods with the same signs have the same trouble. */
function signsOf(pod: Pod): unknown[] {
  const containers = containersOf(pod).map(({ state }) => state?.waiting?.reason ?? state?.terminated?.reason);
  return [pod.status?.phase, pod.status?.reason, !pod.spec?.nodeName, !pod.spec?.schedulingGates?.length, containers];
}

async function explainWorkers(run: Run, evidence: Evidence): Promise<RunFinding[]> {
  const troubled = run.workers.filter(({ status }) => status?.phase === 'Pending' || status?.phase === 'Failed');
  const findings = groupBy(troubled, signsOf)
    .slice(0, MAX_WORKER_GROUPS)
    .map(([pod, ...others]) => {
      const subject = `The ${titlesOf(run).worker} ${nameOf(pod)}${others.length > 0 ? ` (like ${others.length} more)` : ''}`;
      return isLive(pod)
        ? explainWaiting(subject, pod, evidence)
        : Promise.resolve(explainEnd(run, 'worker', subject, pod));
    });
  return (await Promise.all(findings)).flatMap((each) => each ?? []);
}

/** Why a run is stuck or has failed, causes before their effects. Of the attempts that ended, it reads the last. */
export async function explain(run: Run, evidence: Evidence): Promise<RunFinding[]> {
  const state = stateOf(run);
  if (state === 'Succeeded' || state === 'Template') return [];
  if (['Killed', 'Stopped', 'Suspended'].includes(state)) return explainController(run, state, evidence);
  const leaders = [...run.leaders.filter(hasEnded).slice(-1), ...run.leaders.filter((pod) => !hasEnded(pod))];
  const [ofWorkers, ofController, ...ofLeaders] = await Promise.all([
    explainWorkers(run, evidence),
    explainController(run, state, evidence),
    ...leaders.map((pod) => explainLeader(run, pod, evidence)),
  ]);
  // A worker's end can be both in its pod and in the log, and each attempt can meet the same trouble.
  const all = [...ofWorkers, ...ofLeaders.flat(), ...ofController];
  const same = (a: RunFinding, b: RunFinding): boolean =>
    a.cause === b.cause || (a.id === 'out-of-memory' && a.fix === b.fix && b.id === a.id);
  return all.filter((finding, at) => all.findIndex((other) => same(other, finding)) === at);
}
