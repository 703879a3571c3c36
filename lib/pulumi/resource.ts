import * as k8s from '@pulumi/kubernetes';
import * as pulumi from '@pulumi/pulumi';
import { unlessEmpty } from '../core/json';
import type { Manifest } from '../core/kube';
import { PINNED_CONTENT, pinnedChangeMessage, pinOf } from './pinning';
import type { PlannedObject } from './plan';
import { waitAnnotations } from './waiting';

type Metadata = k8s.types.output.meta.v1.ObjectMeta;
type KubeResource = pulumi.CustomResource & { readonly metadata: pulumi.Output<Metadata> };
type ResourceClass = new (name: string, args: never, options: pulumi.CustomResourceOptions) => KubeResource;

export interface Deployed {
  readonly manifest: Manifest;
  readonly resource: KubeResource;
  readonly metadata: pulumi.Output<Metadata>;
}

/** The SDK's own class where it has one: `CustomResource` gives core kinds a wrong type, and marks no secrets. */
function classOf({ apiVersion, kind }: Manifest): ResourceClass {
  const [version = '', group = 'core'] = apiVersion.split('/').reverse();
  const modules = k8s as unknown as Record<
    string,
    Record<string, Record<string, { __pulumiType?: string }>> | undefined
  >;
  const typed = modules[group.split('.')[0] ?? '']?.[version]?.[kind];
  const isBuiltIn = typed?.__pulumiType === `kubernetes:${group}/${version}:${kind}`;
  return (isBuiltIn ? typed : k8s.apiextensions.CustomResource) as ResourceClass;
}

export function createResource(
  name: string,
  { path, manifest, inputs, known }: PlannedObject,
  jobSeconds: number | undefined,
  options: pulumi.CustomResourceOptions,
): Deployed {
  const pin = pinOf(manifest);
  const added = { ...waitAnnotations(manifest, jobSeconds), ...(pin && { [PINNED_CONTENT]: pin.content }) };
  const withAnnotations = (metadata: Manifest['metadata']): unknown =>
    pulumi.Output.isInstance(metadata) || pulumi.Output.isInstance(metadata.annotations)
      ? metadata
      : { ...metadata, annotations: unlessEmpty({ ...metadata.annotations, ...added }) };

  const resource = new (classOf(manifest))(name, { ...inputs, metadata: withAnnotations(inputs.metadata) } as never, {
    ...options,
    ignoreChanges: [...(options.ignoreChanges ?? []), ...(pin?.ignored ?? [])],
    // Two runs must not overlap, nor may a failed wait leave both behind.
    deleteBeforeReplace: manifest.kind === 'Job' || manifest.kind === 'Pod' || undefined,
  });
  const metadata = resource.metadata.apply((deployed) => {
    const content = deployed?.annotations?.[PINNED_CONTENT];
    if (pin && known && content !== undefined && content !== pin.content) {
      throw new pulumi.ResourceError(pinnedChangeMessage(path, manifest), resource, true);
    }
    return deployed;
  });
  return { manifest, resource, metadata };
}
