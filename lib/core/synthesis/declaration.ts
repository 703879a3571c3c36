import { Names, resolve, type Chart, type JsonPatch } from 'cdk8s';
import { Construct, type IConstruct } from 'constructs';
import { DeclaredObject } from './declared-object';
import { messageOf, reportInto, type PendingFinding, type Report } from '../findings/finding';
import { isClusterScoped, type Manifest } from '../kubernetes/types';
import { Labels, MANAGER } from '../model/labels';
import { patched } from './patch';
import { RENDER_FAILED } from '../findings/rules';
import { Synthesis, type Rendering } from './synthesis';

/** One object that a construct wants to exist. */
export interface Declared {
  /** The id of its child construct, which must never change: Pulumi's URNs are made of it. */
  readonly id: string;
  readonly manifest: Manifest;
  /** What must exist before it: ids of its siblings, or other constructs' objects. */
  readonly after?: readonly (string | IConstruct)[];
  /** Other constructs' objects that need it. */
  readonly before?: readonly IConstruct[];
}

export interface Declarations {
  readonly objects: readonly Declared[];
  /** Runs on the patched objects, and may still replace them. */
  finalize?(objects: Map<string, Manifest>): Rendering['workload'];
}

const chartLabels = new WeakMap<Chart, string>();

/**
 * A construct whose objects are worked out at synthesis, so that the order of calls never matters.
 * Each object is a child `ApiObject`; one that depends on late settings appears only then.
 */
export abstract class Declaration extends Construct {
  /** The namespace of its objects. Without one, the deploy command decides. */
  abstract readonly namespace?: string;

  private readonly patchesById = new Map<string, JsonPatch[]>();
  private latest?: { revision: number; rendering: Rendering };

  protected constructor(scope: Construct, id: string) {
    super(scope, id);
    Synthesis.of(this).addRenderer(this, () => this._render());
  }

  /**
   * Patches one of this construct's objects, also one that appears only at synthesis.
   * @param objectId The id of the child, such as `Quota` or `Service`.
   */
  addJsonPatchTo(objectId: string, ...patches: JsonPatch[]): void {
    this.patchesById.set(objectId, [...(this.patchesById.get(objectId) ?? []), ...patches]);
    Synthesis.of(this).changed();
  }

  /** @internal */
  _render(): Rendering {
    const { revision } = Synthesis.of(this);
    if (this.latest?.revision !== revision) this.latest = { revision, rendering: this.renderAfresh() };
    return this.latest.rendering;
  }

  /**
   * Its API objects as they are now, for others to depend on.
   * @internal
   */
  _objects(): IConstruct[] {
    return [...this._render().objects.keys()].map((id) => this.node.findChild(id));
  }

  /** @internal */
  protected abstract _declare(report: Report): Declarations;

  /**
   * Creates a child ahead of synthesis, where users expect to find it.
   * @internal
   */
  protected _object(id: string, type: Pick<Manifest, 'apiVersion' | 'kind'>): DeclaredObject {
    const existing = this.node.tryFindChild(id);
    if (DeclaredObject.is(existing)) return existing;
    return new DeclaredObject(this, id, type, () => this._render().objects.get(id));
  }

  /**
   * Runs the app's resolvers over data that is about to become text, inside which they would find nothing.
   * @internal
   */
  protected _resolve<T>(value: T): T {
    const object = this.node.children.find(DeclaredObject.is);
    return object ? (resolve([], value, object) as T) : value;
  }

  private renderAfresh(): Rendering {
    const findings: PendingFinding[] = [];
    const report = reportInto(findings);
    const objects = new Map<string, Manifest>();
    try {
      const declarations = this._declare(report);
      for (const declared of declarations.objects) objects.set(declared.id, this.finish(declared, report));
      this.link(declarations.objects);
      this.dropObjectsOtherThan(objects, report);
      return { objects, findings, workload: declarations.finalize?.(objects) };
    } catch (error) {
      report(
        RENDER_FAILED,
        `It could not be rendered: ${messageOf(error)}.`,
        'Look for a step, an overlay or a JSON patch that gives a field the wrong form.',
      );
      return { objects, findings };
    }
  }

  private finish({ id, manifest }: Declared, report: Report): Manifest {
    const object = this._object(id, manifest);
    const metadata = {
      ...manifest.metadata,
      namespace: manifest.metadata.namespace ?? (isClusterScoped(manifest.kind) ? undefined : this.namespace),
      labels: { [Labels.MANAGED_BY]: MANAGER, [Labels.CHART]: labelOf(object.chart), ...manifest.metadata.labels },
    };
    const patches = [...object.jsonPatches, ...(this.patchesById.get(id) ?? [])];
    return patched(object.complete({ ...manifest, metadata }), patches, `the ${manifest.kind}`, report);
  }

  /** Single objects are linked, never composites, on which cdk8s takes exponential time. */
  private link(objects: readonly Declared[]): void {
    for (const { id, after = [], before = [] } of objects) {
      const object = this.node.findChild(id);
      const earlier = after.map((each) => (typeof each === 'string' ? this.node.findChild(each) : each));
      object.node.addDependency(...earlier);
      for (const later of before) later.node.addDependency(object);
    }
  }

  private dropObjectsOtherThan(objects: ReadonlyMap<string, Manifest>, report: Report): void {
    const patchedIds = [...this.patchesById.keys()];
    for (const child of this.node.children) {
      if (!DeclaredObject.is(child) || objects.has(child.node.id)) continue;
      if (child.jsonPatches.length > 0) patchedIds.push(child.node.id);
      else this.node.tryRemoveChild(child.node.id);
    }
    for (const id of patchedIds.filter((each) => !objects.has(each))) {
      report(
        RENDER_FAILED,
        `A JSON patch is meant for the object "${id}", which this construct does not have.`,
        objects.size > 0 ? `Patch one of ${[...objects.keys()].join(', ')}.` : 'Remove the patch.',
      );
    }
  }
}

/** The objects behind a reference, where it is one of the library's constructs and not just a name. */
export function objectsOf(reference: unknown): IConstruct[] {
  return reference instanceof Declaration ? reference._objects() : [];
}

function labelOf(chart: Chart): string {
  let label = chartLabels.get(chart);
  if (label === undefined) chartLabels.set(chart, (label = Names.toDnsLabel(chart)));
  return label;
}
