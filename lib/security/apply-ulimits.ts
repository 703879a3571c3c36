import { stringify } from 'yaml';
import { literal } from '../core/kubernetes/expansion';
import { nameOf } from '../core/kubernetes/types';
import { CONFLICTING_SETTINGS } from '../core/findings/rules';
import { ENGINES } from '../core/props/engines';
import { isInstance } from '../core/util/instances';
import type { WorkloadDraft } from '../core/workload/workload-draft';
import { LAUNCHER_FILE, LAUNCHER_SCRIPT, launcherCommand, launcherFileCommand } from './launcher';
import { limitsOf, NODE_OPEN_FILES, RECOMMENDED_OPEN_FILES, type Limit } from './limit-targets';
import { rlimitsOf } from './node-limits';
import { OPEN_FILES_TOO_LOW, ULIMIT_UNREACHABLE } from './rules';
import { UlimitRuntimeClass } from './ulimit-runtime-class';
import { Shortfall, type Ulimits, type UlimitsOptions } from './ulimits';

export function applyUlimits(draft: WorkloadDraft, inherited: Ulimits | undefined, own: Ulimits | undefined): void {
  const options = { ...inherited?.options, ...own?.options };
  const limits = limitsOf(options, RECOMMENDED_OPEN_FILES);
  const { launcher = true, nri, onShortfall } = options;
  draft._openFilesTarget = options.openFiles ?? RECOMMENDED_OPEN_FILES;
  checkEstimate(draft, draft._openFilesTarget);
  useRuntimeClass(draft, options, limits);
  if (!launcher) checkWithoutLauncher(draft, own?.options.launcher === false ? own.options : options, options);

  for (const pod of draft.pods) {
    const { container } = pod;
    if (nri)
      pod.annotations[`ulimits.noderesource.dev/container.${container.name}`] ??= stringify(
        rlimitsOf(limitsOf(options, NODE_OPEN_FILES)),
      );
    // What a host runs is not known here, unless its owner has said so.
    const command =
      container.command ?? (pod === draft.leader && draft.leaderIsHost ? [] : [draft.distribution.entrypoint]);
    if (!launcher || command.length === 0) continue;
    const isFile = draft.defaultsAsOf && !ENGINES.get(draft.engine)?.carriesNoFiles;
    if (isFile) pod.files.set(LAUNCHER_FILE, LAUNCHER_SCRIPT);
    const start = (isFile ? launcherFileCommand : launcherCommand)(limits, onShortfall === Shortfall.FAIL);
    container.command = [...start.map(literal), ...command];
  }
}

function checkEstimate({ _openFilesNeeded: needed, report }: WorkloadDraft, target: number): void {
  if (!needed || needed.count <= target) return;
  const enough = 2 ** Math.ceil(Math.log2(needed.count));
  report(
    OPEN_FILES_TOO_LOW,
    `${needed.reason}, so one process may hold ${needed.count} files open, and the target is ${target}.`,
    `Set ulimits: new Ulimits({ openFiles: ${enough} }), on nodes that allow it.`,
  );
}

function useRuntimeClass(draft: WorkloadDraft, { runtimeClass, nri }: UlimitsOptions, limits: readonly Limit[]): void {
  if (runtimeClass === undefined) return;
  const name = nameOf(runtimeClass);
  draft.dependOn(runtimeClass);
  for (const { spec, title } of draft.pods) {
    if ((spec.runtimeClassName ??= name) === name) continue;
    const cause = `The ${title} has the RuntimeClass "${spec.runtimeClassName}", and ulimits asks for "${name}".`;
    draft.report(CONFLICTING_SETTINGS, cause, 'Keep one of them.');
  }
  if (!isInstance(runtimeClass, UlimitRuntimeClass) || nri) return;
  for (const allowed of limitsOf(runtimeClass.limits, NODE_OPEN_FILES)) {
    const wanted = limits.find(({ prop }) => prop === allowed.prop);
    if (!wanted || wanted.amount <= allowed.amount) continue;
    draft.report(
      ULIMIT_UNREACHABLE,
      `The target for ${wanted.name} is ${wanted.amount}, and ${runtimeClass.node.path} allows ${allowed.amount}.`,
      `Raise ${wanted.prop} on the RuntimeClass and its nodes, or lower it in ulimits.`,
    );
  }
}

/** A workload may opt out of its cluster's launcher, and with it of the cluster's options. */
function checkWithoutLauncher({ report }: WorkloadDraft, beside: UlimitsOptions, { nri }: UlimitsOptions): void {
  const needLauncher = ['onShortfall', ...(nri ? [] : ['processes', 'lockedMemory', 'coreFiles'])];
  for (const prop of needLauncher.filter((each) => each in beside)) {
    report(
      CONFLICTING_SETTINGS,
      `ulimits sets ${prop}, which does nothing with launcher: false.`,
      'Remove one of the two.',
    );
  }
}
