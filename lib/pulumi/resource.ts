import * as k8s from '@pulumi/kubernetes';
import * as pulumi from '@pulumi/pulumi';
import { messageOf } from '../core/findings/finding';
import { unlessEmpty } from '../core/util/json';
import type { Manifest } from '../core/kubernetes/types';
import type { Pin } from './pinning';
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

function construct(
  path: string,
  manifest: Manifest,
  name: string,
  args: object,
  options: pulumi.CustomResourceOptions,
): KubeResource {
  try {
    return new (classOf(manifest))(name, args as never, options);
  } catch (error) {
    throw new Error(`[${path}] Pulumi refuses this ${manifest.kind}: ${messageOf(error)}. Fix: Complete its fields.`, {
      cause: error,
    });
  }
}

/** A provider's own setting cannot be read, so one that a program creates needs the stack's or the variable as well. */
function configMapsAreMutable(): boolean {
  const configured = new pulumi.Config('kubernetes').get('enableConfigMapMutable');
  return (configured ?? process.env.PULUMI_K8S_ENABLE_CONFIGMAP_MUTABLE) === 'true';
}

export function createResource(
  name: string,
  { path, manifest, inputs }: PlannedObject,
  pin: Pin | undefined,
  jobSeconds: number | undefined,
  options: pulumi.CustomResourceOptions,
): Deployed {
  const added = { ...waitAnnotations(manifest, jobSeconds), ...pin?.annotations };
  const withAnnotations = (metadata: Manifest['metadata']): unknown =>
    pulumi.Output.isInstance(metadata) || pulumi.Output.isInstance(metadata.annotations)
      ? metadata
      : { ...metadata, annotations: unlessEmpty({ ...metadata.annotations, ...added }) };

  const args = { ...inputs, metadata: withAnnotations(inputs.metadata) };
  const resource = construct(path, manifest, name, args, {
    ...options,
    ignoreChanges: [...(options.ignoreChanges ?? []), ...(pin?.ignoreChanges ?? [])],
    // Two runs must not overlap, nor may a failed wait leave both behind.
    deleteBeforeReplace: manifest.kind === 'Job' || manifest.kind === 'Pod' || undefined,
  });
  if (manifest.kind === 'ConfigMap' && manifest.metadata.name === 'yunikorn-configs' && !configMapsAreMutable()) {
    void pulumi.log.warn(
      `[${path}] Pulumi deletes this ConfigMap to change it, and YuniKorn meanwhile loads its default queues for the whole cluster. ` +
        'Fix: Run "pulumi config set kubernetes:enableConfigMapMutable true", and give enableConfigMapMutable: true to a Provider of your own too.',
      resource,
    );
  }
  return { manifest, resource, metadata: resource.metadata };
}
