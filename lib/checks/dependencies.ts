import { ApiObject, Chart } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { Lifetime } from '../core/model/types';
import type { Inspection, RenderedWorkload } from '../core/synthesis/inspection';
import { addedDependencies, storedChildren, storedTree } from '../core/util/stored-tree';
import { Synthesis } from '../core/synthesis/synthesis';
import { DEPENDENCY_NOT_AWAITED } from './rules';

const isJob = ({ lifetime }: RenderedWorkload): boolean => [Lifetime.ONCE, Lifetime.SCHEDULED].includes(lifetime);
const waveOf = ({ controller }: RenderedWorkload): number =>
  Number(controller?.metadata.annotations?.['argocd.argoproj.io/sync-wave'] ?? 0);

/** `addDependency` reads as "run after", and orders the manifests alone. */
export function checkDependencies({ workloads, reportOn }: Inspection): void {
  const jobs = new Map(workloads.filter(isJob).map((job) => [job.source, job]));
  const jobsIn = (target: IConstruct): RenderedWorkload[] =>
    (ApiObject.isApiObject(target) ? [target.node.scope as IConstruct] : storedTree(target)).flatMap(
      (each) => jobs.get(each) ?? [],
    );
  const byConstruct = new Map<IConstruct, RenderedWorkload[]>();
  const jobsBefore = (construct: IConstruct): RenderedWorkload[] => {
    const found = byConstruct.get(construct) ?? usersDependencies(construct).flatMap(jobsIn);
    byConstruct.set(construct, found);
    return found;
  };

  for (const [source, job] of jobs) {
    const earlier = [...source.node.scopes, ...storedChildren(source)].flatMap(jobsBefore);
    for (const other of new Set(earlier)) {
      if (other === job || isAwaited(other, job)) continue;
      reportOn(source)(
        DEPENDENCY_NOT_AWAITED,
        `It depends on ${other.source.node.path}, but addDependency only orders the manifests, so it will not wait for that job to finish.`,
        "Run the two from a workflow tool such as Airflow. Between one-off jobs, Pulumi's waitForJobs and Argo CD's sync waves also wait.",
      );
    }
  }
}

/** cdk8s itself links charts whose objects depend on each other, and then all the objects of those charts. */
function usersDependencies(construct: IConstruct): IConstruct[] {
  return addedDependencies(construct).filter((target) =>
    ApiObject.isApiObject(construct) && ApiObject.isApiObject(target)
      ? Chart.of(construct) === Chart.of(target)
      : !(Chart.isChart(construct) && Chart.isChart(target)),
  );
}

function isAwaited(first: RenderedWorkload, second: RenderedWorkload): boolean {
  if (first.lifetime !== Lifetime.ONCE || second.lifetime !== Lifetime.ONCE || first.suspended) return false;
  const { deployer } = Synthesis.of(second.source);
  if (!deployer) return waveOf(first) < waveOf(second);
  const skipped = first.controller?.metadata.annotations?.['pulumi.com/skipAwait'] === 'true';
  return deployer.waitsForJobs && first.controller?.kind === 'Job' && !skipped;
}
