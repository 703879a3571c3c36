import { ApiObject, Chart } from 'cdk8s';
import type { Construct, IConstruct, IMixin } from 'constructs';
import { useStandardChecks } from '../checks';
import { engineOfImage } from '../core/props/engines';
import { Declaration } from '../core/synthesis/declaration';
import { DeclaredObject } from '../core/synthesis/declared-object';
import type { Declarations, Declared } from '../core/synthesis/rendering';
import { addedDependencies, storedChild, storedTree } from '../core/util/stored-tree';
import type { Report } from '../core/findings/finding';
import type { Manifest } from '../core/kubernetes/types';
import { Labels } from '../core/model/labels';
import { chooseName } from '../core/kubernetes/names';
import { CONFLICTING_SETTINGS } from '../core/findings/rules';
import * as is from '../core/props/validators';
import { targetsOf, Workload } from '../core/workload/workload';
import { PodSecurity } from '../security/pod-security';
import { CLUSTER_PROPS, type OpenflowClusterProps } from './cluster-props';
import type { ImageOptions } from './image-options';
import { limitRange } from './limit-range';
import { clusterPolicies } from './network-policy';
import { CLUSTER, clusterOf } from './identity';
import { resourceQuota, typedQuota } from './quota';
import { RbacBundle } from './rbac-bundle';

/** Leaves room for the engine's name in the names of the ServiceAccounts. */
const MAX_CLUSTER_NAME = 44;

/** One team's share of a Kubernetes cluster: a namespace, its quota, and the defaults of the workloads in it. */
export class OpenflowCluster extends Declaration {
  /** The nearest cluster at or above a construct, if there is one. */
  static of(construct: IConstruct): OpenflowCluster | undefined {
    return clusterOf(construct) as OpenflowCluster | undefined;
  }

  readonly name: string;
  readonly namespace: string;
  readonly podSecurity: PodSecurity;
  /** @internal */
  readonly _props: OpenflowClusterProps;

  private readonly ownsNamespace: boolean;
  private readonly mixins: IMixin[] = [];
  private readonly engines = new Set<string>();

  constructor(scope: Construct, id: string, props: OpenflowClusterProps = {}) {
    super(scope, id);
    Object.defineProperty(this, CLUSTER, { value: true });
    useStandardChecks(this);
    const report = this._synthesis.reporter(this);
    const chart = Chart.of(this);
    this._props = is.checked(props, CLUSTER_PROPS, report);
    const { name, namespace, createNamespace, podSecurity } = this._props;
    this.name = chooseName(this, chart, name, MAX_CLUSTER_NAME, report);
    this.namespace = namespace ?? chart.namespace ?? this.name;
    const borrowed = this.namespace === 'default' || (namespace === undefined && chart.namespace !== undefined);
    this.ownsNamespace = createNamespace ?? !borrowed;
    this.podSecurity = podSecurity ?? PodSecurity.restricted();
    this._synthesis.addPreparation(() => this.putNamespaceFirst());
  }

  /** Applies mixins to the cluster and its workloads, also to those that are added later. */
  override with(...mixins: IMixin[]): IConstruct {
    const constructs = targetsOf(mixins, this);
    for (const mixin of mixins) for (const construct of constructs) applyAsDefault(mixin, construct);
    this.mixins.push(...mixins);
    return this;
  }

  /**
   * Gives a new workload the mixins that came before it.
   * @internal
   */
  _adopt(workload: Workload): void {
    this.engines.add(workload.engine);
    for (const mixin of this.mixins) applyAsDefault(mixin, workload);
  }

  /** @internal */
  _runs(engine: string): boolean {
    return this.engines.has(engine);
  }

  /**
   * Each engine has its own ServiceAccounts, so that one's policy rules do not widen another's.
   * @internal
   */
  _rbacFor(engine: string): RbacBundle {
    const id = `Rbac-${engine}`;
    const existing = storedChild(this, id) as RbacBundle | undefined;
    return existing ?? new RbacBundle(this, id, { ...this._props.rbac, name: `${this.name}-${engine}` });
  }

  /**
   * The image and its distribution go only to the engine that they hold.
   * @internal
   */
  _imageFor(engine: string): ImageOptions {
    const { image, distribution, imagePullPolicy, imagePullSecrets } = this._props;
    const holds = distribution?.engine ?? engineOfImage(image ?? '');
    return { imagePullPolicy, imagePullSecrets, ...(holds === engine && { image, distribution }) };
  }

  /** @internal */
  get _needsCpuLimits(): boolean {
    const { quota, limitRange: range } = this._props;
    return (
      (quota?.cpuLimit ?? quota?.hard?.['limits.cpu'] ?? range?.defaultLimit?.cpu ?? range?.max?.cpu) !== undefined
    );
  }

  /** @internal */
  protected _declare(report: Report): Declarations {
    const { quota, limitRange: range, networkPolicy, namespaceLabels } = this._props;
    const objects: Declared[] = [];
    const add = (id: string, manifest: Manifest): void => {
      manifest.metadata.labels = { [Labels.CLUSTER]: this.name, ...manifest.metadata.labels };
      objects.push({ id, manifest, after: this.ownsNamespace && id !== 'Namespace' ? ['Namespace'] : [] });
    };

    if (this.ownsNamespace) {
      add('Namespace', this.namespaceManifest());
    } else if (namespaceLabels) {
      const cause = `namespaceLabels is set, but the cluster does not create the namespace "${this.namespace}".`;
      report(CONFLICTING_SETTINGS, cause, 'Set createNamespace: true, or label the namespace where it is declared.');
    }
    if (quota) {
      add('Quota', resourceQuota(this.name, quota));
      for (const [resource, amount] of Object.entries(typedQuota(quota))) {
        if (amount === undefined || quota.hard?.[resource] === undefined) continue;
        report(CONFLICTING_SETTINGS, `quota sets ${resource} both by its prop and in hard.`, 'Keep one of them.');
      }
    }
    if (range) add('LimitRange', limitRange(this.name, range, report));
    const policies = networkPolicy ? clusterPolicies(this.name, networkPolicy, this.podSecurity._dnsPorts) : [];
    for (const [id, policy] of policies) add(id, policy);
    return { objects };
  }

  /** The user's own objects below the cluster come after its Namespace, unless the Namespace is told to wait for them. */
  private putNamespaceFirst(): void {
    const objects = storedTree(this).filter(
      // A nested chart follows this one anyway, unless this one needs it, and then a link would close a cycle.
      (each) => ApiObject.isApiObject(each) && !DeclaredObject.is(each) && Chart.of(each) === Chart.of(this),
    );
    const namespace = objects.length > 0 && this.ownsNamespace && this.node.tryFindChild('Namespace');
    if (!namespace) return;
    const earlier = new Set<IConstruct>(namespace.node.scopes);
    for (const each of earlier) for (const other of addedDependencies(each).flatMap(storedTree)) earlier.add(other);
    for (const object of objects) if (!earlier.has(object)) object.node.addDependency(namespace);
  }

  private namespaceManifest(): Manifest {
    const { level } = this.podSecurity;
    // `warn` also covers Jobs, so that kubectl says at once what `enforce` would say only of their pods.
    const security = level && { 'pod-security.kubernetes.io/enforce': level, 'pod-security.kubernetes.io/warn': level };
    const labels = { ...security, ...this._props.namespaceLabels };
    return { apiVersion: 'v1', kind: 'Namespace', metadata: { name: this.namespace, labels } };
  }
}

function applyAsDefault(mixin: IMixin, construct: IConstruct): void {
  if (!mixin.supports(construct)) return;
  if (Workload.isWorkload(construct)) construct._inherit(() => mixin.applyTo(construct));
  else mixin.applyTo(construct);
}
