import type { Manifest } from '../../core/kubernetes/types';
import { Labels } from '../../core/model/labels';
import { digest } from '../../core/util/json';
import { CliError } from '../errors';
import { appliedByHand, DEPLOYED_BY, inventoryOf, namespacesWith, recorded, recordOf } from './inventory';
import type { Kubectl } from './kubectl';
import {
  counterpartOf,
  hasEnded,
  isPostponed,
  isWorkload,
  needsReplacing,
  stepFor,
  stepsForLeft,
  type Step,
} from './plan';

export interface DeployOptions {
  /** For the objects that name none. */
  readonly namespace: string;
  readonly movedFrom: readonly string[];
  readonly renamedFrom?: string;
  readonly separate: boolean;
  readonly timeoutSeconds: number;
}

/** On a Job or a Pod: the manifest that it was applied from. */
const DIGEST = 'openflow/deployed-digest';
const unique = (names: readonly (string | undefined)[]): string[] => [...new Set(names.flatMap((name) => name ?? []))];
const namespacesOf = (objects: readonly Manifest[]): string[] =>
  unique(objects.map(({ metadata }) => metadata.namespace));

/** One chart's way from what is in the cluster to what is in its file. */
export class ChartDeployment {
  readonly steps: Step[] = [];
  /** Whether nothing of the chart was found, so that an earlier deploy may be out of the user's sight. */
  isFirst = false;
  readonly objects: readonly Manifest[];
  private readonly namespaces: readonly string[];
  private toApply: readonly Manifest[] = [];
  private replaced: readonly Manifest[] = [];
  private left: readonly Step[] = [];
  private formerNamespaces: readonly string[] = [];

  constructor(
    readonly chart: string,
    given: readonly Manifest[],
    private readonly kubectl: Kubectl,
    private readonly options: DeployOptions,
  ) {
    const needsOne = (object: Manifest): boolean =>
      isWorkload(object) || /^(ConfigMap|ServiceAccount)$/.test(object.kind);
    const named = unique(
      given.map((each) => each.metadata.namespace ?? (needsOne(each) ? options.namespace : undefined)),
    );
    this.namespaces = named.length > 0 ? named : [options.namespace, ...options.movedFrom].slice(-1);
    this.objects = given.map((object) => {
      const { namespace = options.namespace, annotations } = object.metadata;
      const mark = /^(Job|Pod)$/.test(object.kind) && { [DIGEST]: digest(JSON.stringify(object), 10) };
      return {
        ...object,
        metadata: { ...object.metadata, namespace, annotations: { ...annotations, ...mark, [DEPLOYED_BY]: chart } },
      };
    });
  }

  /**
   * Changes nothing. The API server tries each change to an existing object, so one that it refuses stops the deploy here.
   * @param others The objects of the other charts of this deploy, to which one of this chart's may have moved.
   */
  async plan(others: readonly Manifest[]): Promise<void> {
    const { kubectl, objects } = this;
    const live = await kubectl.live(objects);
    // A queue may have written into a Job's pod, and applying the same manifest again would try to undo that.
    const isApplied = ({ metadata: { annotations } }: Manifest, before?: Manifest): boolean =>
      [DIGEST, DEPLOYED_BY].every(
        (key) => annotations?.[key] && annotations[key] === before?.metadata.annotations?.[key],
      );
    this.toApply = objects.filter((object) => !isApplied(object, counterpartOf(object, live)));
    this.replaced = objects.filter((object) => needsReplacing(object, counterpartOf(object, live) ?? object));
    const inPlace = this.toApply.filter((object) => !this.replaced.includes(object));
    const existing = inPlace.filter((object) => counterpartOf(object, live));
    const tried = await kubectl.apply(existing, '--dry-run=server');
    const withoutDigest = (object?: Manifest): Manifest | undefined =>
      object && {
        ...object,
        metadata: { ...object.metadata, annotations: { ...object.metadata.annotations, [DIGEST]: '' } },
      };
    for (const object of this.replaced)
      this.steps.push({ action: 'restart', object, reason: 'its Kueue queue changes' });
    for (const object of inPlace) {
      const step = stepFor(
        object,
        withoutDigest(counterpartOf(object, live)),
        withoutDigest(counterpartOf(object, tried)),
      );
      if (step) this.steps.push(step);
    }

    const gone = (await this.deployedBefore()).filter(
      (each) => !counterpartOf(each, live) && !others.some((other) => counterpartOf(other, [each])),
    );
    const schedules = namespacesOf(gone.filter(({ kind }) => kind === 'CronJob'));
    const jobs = schedules.map((each) =>
      kubectl.objects(['get', 'jobs', `--namespace=${each}`, `--selector=${Labels.WORKLOAD}`]),
    );
    this.left = stepsForLeft(
      gone,
      (await Promise.all(jobs)).flat().filter((job) => !hasEnded(job)),
    );
    this.steps.push(...this.left);
  }

  /** The live objects that this chart's earlier deploys have made. */
  private async deployedBefore(): Promise<Manifest[]> {
    const { kubectl, chart, options } = this;
    const names = unique([chart, options.renamedFrom]);
    const labels = unique([...names, ...this.objects.map(({ metadata }) => metadata.labels?.[Labels.CHART])]);
    const known = unique([...this.namespaces, ...options.movedFrom]);
    const references = await recorded(kubectl, names, known);
    const byHand = await Promise.all(known.map((namespace) => appliedByHand(kubectl, labels, namespace)));
    const found = [...(await kubectl.live(references)), ...byHand.flat()];
    this.formerNamespaces = unique([...known, ...namespacesOf(found)]);
    this.isFirst = references.length + found.length === 0;

    if (this.isFirst && !options.separate) {
      // A copy for another environment looks just like a chart that has moved, and must not be ended by a guess.
      const elsewhere = (await namespacesWith(kubectl, labels, options.namespace)).filter(
        (each) => !known.includes(each),
      );
      if (elsewhere.length > 0) {
        throw new CliError(
          chart,
          `it is new in ${this.namespaces.join(' and ')}, and a chart of that name is deployed in ${elsewhere.join(' and ')}`,
          `If it has moved, add --moved-from ${elsewhere[0]}, which stops it there. If this is another copy, add --separate.`,
        );
      }
    }
    const isOwn = ({ metadata }: Manifest): boolean =>
      labels.includes(metadata.annotations?.[DEPLOYED_BY] ?? metadata.labels?.[Labels.CHART] ?? '');
    return [...new Map(found.filter(isOwn).map((object) => [object.metadata.uid, object])).values()];
  }

  /** The record comes first and is cut last, so a deploy that is interrupted forgets nothing. */
  async carryOut(): Promise<void> {
    const { kubectl, chart, left, replaced, toApply } = this;
    const leftWith = (test: (step: Step) => boolean): Manifest[] => left.filter(test).map(({ object }) => object);
    const record = (objects: readonly Manifest[]): Promise<unknown> =>
      kubectl.apply(this.namespaces.map((namespace) => recordOf(chart, namespace, objects)));
    const isFirstOfAll = ({ kind }: Manifest): boolean => kind === 'Namespace' || kind === 'CustomResourceDefinition';
    const workloads = toApply.filter(isWorkload);
    const removed = leftWith(({ action }) => action !== 'keep');
    const postponed = leftWith(isPostponed);

    await kubectl.apply(toApply.filter(isFirstOfAll));
    await record([...this.objects, ...removed, ...postponed]);
    await kubectl.apply(toApply.filter((object) => !isFirstOfAll(object) && !isWorkload(object)));

    // An old run stops only for a new one that the API server will take. A Pod may need the old one's quota.
    const superseded = [...removed.filter(isWorkload), ...replaced];
    if (superseded.length > 0)
      await kubectl.apply(
        workloads.filter((object) => object.kind !== 'Pod' && !replaced.includes(object)),
        '--dry-run=server',
      );
    const schedules = postponed.filter(({ kind }) => kind === 'CronJob');
    if (schedules.length > 0) await kubectl.run(['patch', '--patch={"spec":{"suspend":true}}'], { objects: schedules });
    await this.delete(superseded, '--cascade=foreground', `--timeout=${this.options.timeoutSeconds}s`);
    await kubectl.apply(workloads);

    await this.delete(
      removed.filter((object) => !isWorkload(object)),
      '--wait=false',
    );
    if (removed.length > 0) await record([...this.objects, ...postponed]);
    const { renamedFrom } = this.options;
    const records = this.formerNamespaces.flatMap((namespace) => [
      ...(this.namespaces.includes(namespace) ? [] : [inventoryOf(chart, namespace)]),
      ...(renamedFrom && renamedFrom !== chart ? [inventoryOf(renamedFrom, namespace)] : []),
    ]);
    await this.delete(records);
  }

  private async delete(objects: readonly Manifest[], ...flags: string[]): Promise<void> {
    if (objects.length > 0) await this.kubectl.run(['delete', '--ignore-not-found', ...flags], { objects });
  }
}
