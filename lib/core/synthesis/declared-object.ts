import {
  ApiObject,
  ApiObjectMetadataDefinition,
  type JsonPatch,
  resolve,
  type ApiObjectMetadataDefinitionOptions,
  type OwnerReference,
} from 'cdk8s';
import type { Construct } from 'constructs';
import { canonical, unlessEmpty } from '../util/json';
import type { Manifest } from '../kubernetes/types';
import { Synthesis } from './synthesis';

/** Makes a change through `object.metadata` count as a change to the app. */
class WatchedMetadata extends ApiObjectMetadataDefinition {
  private readonly synthesis: Synthesis;

  constructor(options: ApiObjectMetadataDefinitionOptions) {
    const synthesis = Synthesis.of(options.apiObject);
    super(options);
    this.synthesis = synthesis;
  }

  override addLabel(key: string, value: string): void {
    super.addLabel(key, value);
    this.synthesis.changed();
  }

  override addAnnotation(key: string, value: string): void {
    super.addAnnotation(key, value);
    this.synthesis.changed();
  }

  override addFinalizers(...finalizers: string[]): void {
    super.addFinalizers(...finalizers);
    this.synthesis.changed();
  }

  override addOwnerReference(owner: OwnerReference): void {
    super.addOwnerReference(owner);
    this.synthesis.changed();
  }

  override add(key: string, value: unknown): void {
    super.add(key, value);
    this.synthesis.changed();
  }
}

/**
 * An API object whose content comes from its owner at synthesis. It keeps its own patches, because a
 * run's name depends on their result and so must be filled in after them.
 */
export class DeclaredObject extends ApiObject {
  /** In place of `instanceof`, which cdk8s makes true for every API object. */
  static is(construct: unknown): construct is DeclaredObject {
    return ApiObject.isApiObject(construct) && 'declaredBy' in construct;
  }

  override readonly metadata: ApiObjectMetadataDefinition;
  readonly jsonPatches: JsonPatch[] = [];

  constructor(
    readonly declaredBy: Construct,
    id: string,
    type: Pick<Manifest, 'apiVersion' | 'kind'>,
    private readonly rendered: () => Manifest | undefined,
  ) {
    super(declaredBy, id, { apiVersion: type.apiVersion, kind: type.kind, metadata: { name: id } });
    this.metadata = new WatchedMetadata({ apiObject: this });
    Object.defineProperty(this, 'name', { get: () => rendered()?.metadata.name });
  }

  override addJsonPatch(...patches: JsonPatch[]): void {
    this.jsonPatches.push(...patches);
    Synthesis.of(this).changed();
  }

  /** The manifest with the chart's labels, the user's metadata and the app's resolvers applied. */
  complete(manifest: Manifest): Manifest {
    const added = (this.metadata.toJson() ?? {}) as Manifest['metadata'];
    const metadata = {
      ...manifest.metadata,
      ...added,
      labels: unlessEmpty({ ...this.chart.labels, ...manifest.metadata.labels, ...added.labels }),
      annotations: unlessEmpty({ ...manifest.metadata.annotations, ...added.annotations }),
    };
    return canonical(resolve([], { ...manifest, metadata }, this) as Manifest);
  }

  override toJson(): Manifest | undefined {
    const manifest = canonical(this.rendered());
    if (!manifest) return undefined;
    const { apiVersion, kind, metadata, ...rest } = manifest;
    return { apiVersion, kind, metadata, ...rest };
  }
}
