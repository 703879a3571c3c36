import { ApiObject, ApiObjectMetadataDefinition, type JsonPatch, type OwnerReference } from 'cdk8s';
import { Node, type Construct, type IConstruct, type IDependable } from 'constructs';
import type { Manifest } from '../kubernetes/types';
import { Labels } from '../model/labels';
import { canonical, unlessEmpty } from '../util/json';
import { helmTemplate } from './helm';
import { restoreNulls } from './patch';
import type { Rendering } from './rendering';
import { resolved } from './resolvers';
import { Synthesis } from './synthesis';

/** The construct that an object's content comes from. */
export interface Owner extends Construct {
  _render(): Rendering;
  _handOut<T extends string | undefined>(what: string, read: (rendering: Rendering) => T): T;
  _prerequisitesOf(id: string): IConstruct[];
}

/**
 * An API object whose content comes from its owner at synthesis. It keeps its own patches, because a
 * run's name depends on their result and so must be filled in after them.
 */
export class DeclaredObject extends ApiObject {
  /** In place of `instanceof`, which cdk8s makes true for every API object. */
  static is(construct: unknown): construct is DeclaredObject {
    return (construct as Partial<DeclaredObject> | undefined)?.declaredBy !== undefined;
  }

  override readonly metadata: DeclaredMetadata;
  readonly jsonPatches: JsonPatch[] = [];
  readonly synthesis: Synthesis;

  /** @param reserved Whether the owner's constructor made it, so that it exists whatever is rendered. */
  constructor(
    readonly declaredBy: Owner,
    id: string,
    type: Pick<Manifest, 'apiVersion' | 'kind'>,
    readonly reserved: boolean,
  ) {
    super(declaredBy, id, { apiVersion: type.apiVersion, kind: type.kind, metadata: { name: id } });
    this.synthesis = Synthesis.of(this);
    this.metadata = new DeclaredMetadata(this);
    Object.defineProperty(this, 'name', NAME_OF_OBJECT);
    Object.setPrototypeOf(this.node, OrderedNode.prototype);
  }

  override addJsonPatch(...patches: JsonPatch[]): void {
    this.jsonPatches.push(...patches);
    this.synthesis.changed();
  }

  /** A copy of the manifest with the chart's labels, the user's metadata and the app's resolvers applied. */
  complete(manifest: Manifest): Manifest {
    const added = (this.metadata.added?.toJson() ?? {}) as Manifest['metadata'];
    const metadata = {
      ...manifest.metadata,
      ...added,
      labels: unlessEmpty({ ...this.chart.labels, ...manifest.metadata.labels, ...added.labels }),
      annotations: unlessEmpty({ ...manifest.metadata.annotations, ...added.annotations }),
    };
    return canonical(resolved({ ...manifest, metadata }, this));
  }

  override toJson(): Manifest | undefined {
    const manifest = this.finished();
    const { writesTemplates, isBusy } = this.synthesis;
    return manifest && writesTemplates && !isBusy ? helmTemplate(manifest, this.declaredBy) : manifest;
  }

  /** The object as the cluster will get it. */
  finished(): Manifest | undefined {
    const { objects, withNulls } = this.declaredBy._render();
    const manifest = objects.get(this.node.id);
    if (!manifest) return undefined;
    // No copy is needed, since a rendering ends with its pass, and the checks have run before cdk8s asks for this.
    const verbatim = withNulls?.get(this.node.id);
    const { apiVersion, kind, metadata, ...rest } = verbatim ? restoreNulls(canonical(manifest), verbatim) : manifest;
    return { apiVersion, kind, metadata, ...rest };
  }
}

/** Reads come from the rendered object, and changes are kept for the next rendering. */
class DeclaredMetadata extends ApiObjectMetadataDefinition {
  added?: ApiObjectMetadataDefinition;

  constructor(private readonly object: DeclaredObject) {
    super({ apiObject: object });
    Object.defineProperties(this, NAMES_IN_METADATA);
  }

  /** One value of the rendered metadata. One that holds a run's hash can go out of date. */
  hashed(what: string, read: (metadata: Manifest['metadata']) => string | undefined): string | undefined {
    const { declaredBy, node, kind } = this.object;
    return declaredBy._handOut(`${kind}'s ${what} (${node.id})`, ({ objects }) =>
      read(objects.get(node.id)?.metadata ?? {}),
    );
  }

  override getLabel(key: string): string {
    const read = ({ labels }: Manifest['metadata']): string | undefined => labels?.[key];
    return (key === Labels.RUN ? this.hashed('run label', read) : read(this.toJson())) as string;
  }

  override toJson(): Manifest['metadata'] {
    return this.object.finished()?.metadata ?? {};
  }

  override addLabel(key: string, value: string): void {
    this.change().addLabel(key, value);
  }

  override addAnnotation(key: string, value: string): void {
    this.change().addAnnotation(key, value);
  }

  override addFinalizers(...finalizers: string[]): void {
    this.change().addFinalizers(...finalizers);
  }

  override addOwnerReference(owner: OwnerReference): void {
    this.change().addOwnerReference(owner);
  }

  override add(key: string, value: unknown): void {
    this.change().add(key, value);
  }

  private change(): ApiObjectMetadataDefinition {
    this.object.synthesis.changed();
    return (this.added ??= new ApiObjectMetadataDefinition({ apiObject: this.object }));
  }
}

// cdk8s has these as fields, which a getter of a subclass cannot replace.
const NAME_OF_OBJECT: PropertyDescriptor & ThisType<DeclaredObject> = {
  get() {
    return this.metadata.name;
  },
};
const NAMES_IN_METADATA: PropertyDescriptorMap & ThisType<never> = {
  name: {
    get(this: DeclaredMetadata) {
      return this.hashed('name', ({ name }) => name);
    },
  },
  namespace: {
    get(this: DeclaredMetadata) {
      return this.toJson().namespace;
    },
  },
};

/** Tells cdk8s the order that the object's last rendering asked for, without storing a link that could go stale. */
class OrderedNode extends Node {
  private get prerequisites(): IConstruct[] {
    return (this as unknown as { host: DeclaredObject }).host.declaredBy._prerequisitesOf(this.id);
  }

  override get dependencies(): IConstruct[] {
    return this.prerequisites.concat(super.dependencies);
  }

  /** cdk8s adds each link that it finds once more. */
  override addDependency(...dependencies: IDependable[]): void {
    const known: IDependable[] = this.prerequisites;
    for (const each of dependencies) if (!known.includes(each)) super.addDependency(each);
  }
}
