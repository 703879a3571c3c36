import type { ContainerStateTerminated, ContainerStatus, Pod } from 'kubernetes-types/core/v1';
import { allContainers } from '../../../core/kubernetes/types';
import { BAD_PARAMETER_EXIT } from '../../../core/model/launch-contract';
import { containersOf, mainContainer } from '../../kubernetes/pods';
import { idOf, nameOf, type Run } from '../model';
import { conditionOf } from '../state';
import { deadlinePassed } from './controller';
import { evicted, outOfMemory, quote, ulimitShortfall, type RunFinding, type Side } from './finding';

/** The last bad end of a container, which may have been started again since. Under `Always`, any end is bad. */
export function crashOf(pod: Pod, { name, state, lastState }: ContainerStatus): ContainerStateTerminated | undefined {
  const end = state?.terminated ?? lastState?.terminated;
  const meantToLast = pod.spec?.restartPolicy === 'Always' && name === mainContainer(pod);
  return end && (end.exitCode !== 0 || meantToLast) ? end : undefined;
}

/** Why a pod, or one of its containers, was ended. */
export function explainEnd(run: Run, side: Side, subject: string, pod: Pod): RunFinding | undefined {
  const { reason, message } = pod.status ?? {};
  if (reason === 'DeadlineExceeded') return deadlinePassed(run, pod.spec?.activeDeadlineSeconds);
  const disruption = conditionOf(pod, 'DisruptionTarget');
  if (reason === 'Evicted' || disruption) return evicted(subject, message ?? disruption?.message);
  if (pod.status?.phase === 'Failed' && reason) {
    return {
      id: 'node',
      cause: `${subject} was ended by its node: ${quote(message ?? reason)}.`,
      fix: 'Check the node, and run it again.',
    };
  }
  // It was asked to stop, so its exit code says nothing.
  if (pod.metadata?.deletionTimestamp) return undefined;

  const main = mainContainer(pod);
  const containers = containersOf(pod).sort((a, b) => Number(b.name === main) - Number(a.name === main));
  for (const container of containers) {
    const { name, restartCount } = container;
    const end = crashOf(pod, container);
    if (!end) continue;
    const restarts = restartCount
      ? `, restarted ${restartCount} time${restartCount > 1 ? 's' : ''}, last at ${quote(end.finishedAt)},`
      : '';
    const who = `${subject}${name === main ? '' : ` (container ${quote(name)})`}${restarts}`;
    if (end.reason === 'OOMKilled') {
      const limit = pod.spec && allContainers(pod.spec).find((each) => each.name === name)?.resources?.limits?.memory;
      const finding = outOfMemory(run, side, who, limit);
      return name === main ? finding : { ...finding, fix: "Raise that container's memory limit." };
    }
    const refused =
      end.exitCode === BAD_PARAMETER_EXIT && /^openflow: ERROR: (The parameter .*)/.exec(end.message ?? '');
    if (refused) {
      const cause = `${who} stopped before Spark started: ${quote(refused[1])}.`;
      return {
        id: 'bad-parameter',
        cause,
        fix: 'Launch it with a valid value for each parameter, and with no others.',
      };
    }
    const flags = [side === 'worker' && ` --worker ${nameOf(pod)}`, name !== main && ` --container ${name}`];
    const earlier = !!container.state?.running && ' --previous';
    const target = side === 'leader' ? `${run.namespace}:${nameOf(pod)}` : idOf(run);
    return (
      ulimitShortfall(who, end.message ?? '') ?? {
        id: 'exited',
        cause: `${who} exited with code ${end.exitCode}${end.message ? `: ${quote(end.message)}` : ''}.`,
        fix: `Read "openflow logs ${target}${[...flags, earlier].filter(Boolean).join('')}".`,
      }
    );
  }
  return undefined;
}
