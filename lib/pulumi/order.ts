import type { Manifest } from '../core/kubernetes/types';
import type { ChartObject } from './render';

/** The kind of object that a field names, where the object that has the field cannot work without it. */
const NAMED_KINDS: Readonly<Record<string, string>> = {
  serviceAccountName: 'ServiceAccount',
  secretName: 'Secret',
  'secret.name': 'Secret',
  'secretKeyRef.name': 'Secret',
  'secretRef.name': 'Secret',
  'imagePullSecrets.name': 'Secret',
  'configMap.name': 'ConfigMap',
  'configMapKeyRef.name': 'ConfigMap',
  'configMapRef.name': 'ConfigMap',
  claimName: 'PersistentVolumeClaim',
  priorityClassName: 'PriorityClass',
  runtimeClassName: 'RuntimeClass',
  storageClassName: 'StorageClass',
};
const ANY_NAMESPACE = new Set([
  'Namespace',
  'CustomResourceDefinition',
  'ClusterRole',
  'PriorityClass',
  'RuntimeClass',
  'StorageClass',
]);

function address(kind: string, name: unknown, namespace: string | undefined): string {
  return `${kind}/${ANY_NAMESPACE.has(kind) ? '' : (namespace ?? '')}/${String(name)}`;
}

function addressOf({ kind, metadata, spec }: Manifest): string {
  if (kind !== 'CustomResourceDefinition') return address(kind, metadata.name, metadata.namespace);
  const { group, names } = (spec ?? {}) as { group?: string; names?: { kind?: string } };
  return address(kind, `${group}/${names?.kind}`, undefined);
}

/** What the API server needs before it takes the object at all. */
function groundOf({ apiVersion, kind, metadata }: Manifest): string[] {
  const definition = address('CustomResourceDefinition', `${apiVersion.split('/')[0]}/${kind}`, undefined);
  return [address('Namespace', metadata.namespace, undefined), definition];
}

/** The accounts that a binding gives rights to. */
function accountsOf({ subjects, metadata }: Manifest): string[] {
  const listed = Array.isArray(subjects) ? (subjects as { kind: string; name: string; namespace?: string }[]) : [];
  return listed.map(({ kind, name, namespace }) => address(kind, name, namespace ?? metadata.namespace));
}

function* namedBy({ metadata, spec, roleRef }: Manifest): Generator<string> {
  const { namespace, annotations } = metadata;
  const role = roleRef as { kind: string; name: string } | undefined;
  if (role) yield address(role.kind, role.name, namespace);
  const tokenOwner = annotations?.['kubernetes.io/service-account.name'];
  if (tokenOwner) yield address('ServiceAccount', tokenOwner, namespace);
  function* within(value: unknown, parent: string): Generator<string> {
    if (typeof value !== 'object' || value === null) return;
    for (const [key, field] of Object.entries(value)) {
      const named = NAMED_KINDS[key === 'name' ? `${parent}.name` : key];
      if (typeof named === 'string') yield address(named, field, namespace);
      yield* within(field, Array.isArray(value) ? parent : key);
    }
  }
  yield* within(spec, '');
}

/**
 * The objects, each after all that it depends on. `kubectl` gets by on the order of a file; Pulumi works
 * in parallel, so an object also waits for those that it names, such as its namespace.
 */
export function inOrder<T extends ChartObject>(objects: readonly T[]): { object: T; after: string[] }[] {
  const byPath = new Map(objects.map((object) => [object.path, object]));
  const providers = new Map<string, string[]>();
  for (const { path, manifest } of objects) {
    // Whatever runs under an account needs its bindings too.
    for (const each of [addressOf(manifest), ...accountsOf(manifest)])
      providers.set(each, [...(providers.get(each) ?? []), path]);
  }
  const providersOf = (addresses: Iterable<string>): string[] =>
    [...addresses].flatMap((each) => providers.get(each) ?? []);
  const edges = new Map(
    objects.map(({ path, manifest }) => [
      path,
      new Set(providersOf(groundOf(manifest)).filter((each) => each !== path)),
    ]),
  );
  const grounds = new Map([...edges].map(([path, ground]) => [path, [...ground]]));
  for (const { path, after } of objects) {
    // cdk8s puts a chart after those inside it, which cannot hold for the namespace that they are in.
    for (const earlier of after)
      if (byPath.has(earlier) && !grounds.get(earlier)?.includes(path)) edges.get(path)?.add(earlier);
  }
  const reaches = (from: string, to: string, seen = new Set<string>()): boolean =>
    from === to || (!seen.has(from) && [...(edges.get(from) ?? [])].some((next) => reaches(next, to, seen.add(from))));
  for (const { path, manifest } of objects) {
    // The user's own edges outrank these guesses.
    for (const earlier of providersOf(namedBy(manifest))) if (!reaches(earlier, path)) edges.get(path)?.add(earlier);
  }

  const ordered = new Map<string, { object: T; after: string[] }>();
  const visit = (path: string, chain: readonly string[]): void => {
    if (ordered.has(path)) return;
    if (chain.includes(path)) {
      throw new Error(
        `These objects wait for each other: ${[...chain, path].join(' => ')}. Fix: Remove one addDependency.`,
      );
    }
    const after = [...(edges.get(path) ?? [])];
    for (const earlier of after) visit(earlier, [...chain, path]);
    ordered.set(path, { object: byPath.get(path) as T, after });
  };
  for (const { path } of objects) visit(path, []);
  return [...ordered.values()];
}
