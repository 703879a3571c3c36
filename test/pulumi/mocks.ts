import * as pulumi from '@pulumi/pulumi';
import { awaited } from '../../lib/pulumi/inputs';

export interface Seen {
  readonly type: string;
  readonly name: string;
  readonly inputs: any;
  readonly options: any;
}

const SECRET_SIGNATURE = '4dabf18193072939515e22adb298388d';
const unwrapped = (value: any) => (value?.[SECRET_SIGNATURE] ? value.value : value);

/** Resolves an Output, and tells whether it was known. */
export async function valueOf<T>(output: pulumi.Output<T>): Promise<T | 'unknown'> {
  return (await awaited(output)).known?.value ?? 'unknown';
}

export function unknownOutput(): pulumi.Output<string> {
  return pulumi.output((pulumi as any).unknown);
}

/** Runs a program under Pulumi's mocks, and returns the Kubernetes resources that they saw. */
export async function underMocks(
  program: (options: pulumi.ComponentResourceOptions) => unknown,
  preview = false,
): Promise<Seen[]> {
  const registered = new Map<string, { type: string; name: string; inputs: any }>();
  const options = new Map<string, any>();
  await pulumi.runtime.setMocks(
    {
      newResource({ type, name, inputs }) {
        if (type.startsWith('kubernetes:')) registered.set(`${type} ${name}`, { type, name, inputs });
        return { id: name, state: inputs };
      },
      call: () => ({}),
    },
    'project',
    'stack',
    preview,
  );
  const deployment: any = program({
    transformations: [({ type, name, opts }) => void options.set(`${type} ${name}`, opts)],
  });
  const children: Map<string, any> = await deployment.deployed;
  await Promise.all([...children.values()].map(({ resource }) => valueOf(resource.urn)));
  // Or its last calls would reach the next program's mocks.
  await (pulumi.runtime as any).waitForRPCs();
  return [...options].flatMap(([key, opts]) =>
    registered.has(key) ? [{ ...registered.get(key)!, options: opts }] : [],
  );
}

/** The names under which the engine looks for a resource in the state, in its order. */
export function namesOf({ name, options }: Seen): string[] {
  // The SDK's own aliases give an older type, and no name.
  return [name, ...options.aliases.flatMap((alias: pulumi.Alias) => alias.name ?? [])];
}

/** A resource's inputs as a manifest, without the annotations that only Pulumi gets. */
export function manifestOf({ inputs }: Seen): any {
  const kept = Object.entries(inputs.metadata.annotations ?? {}).filter(
    ([key]) => !/^pulumi\.com\/|^openflow\/pinned-content$/.test(key),
  );
  const fields = Object.fromEntries(Object.entries(inputs).map(([key, value]) => [key, unwrapped(value)]));
  return {
    ...fields,
    metadata: { ...inputs.metadata, annotations: kept.length > 0 ? Object.fromEntries(kept) : undefined },
  };
}
