import { nearest } from '../core/findings/suggest';
import { addressesOf } from './address';
import { pinOf } from './pinning';
import type { PlannedObject } from './plan';

/** What a resource is called below its deployment, and what an earlier update may have called it. */
export interface Identity {
  readonly name: string;
  readonly aliases: readonly string[];
}

/**
 * Identities by path. Pulumi takes a new URN for a new object, and ends by deleting the old URN's object, which is
 * the same one if its name stayed. So a resource is named after its address, or after its path if it has none of its own.
 */
export function identitiesOf(
  objects: readonly PlannedObject[],
  renamedFrom: Readonly<Record<string, string>>,
): Map<string, Identity> {
  const addresses = addressesOf(objects);
  checkRenames(renamedFrom, [...objects.map(({ path }) => path), ...addresses.values()]);
  const stated = Object.entries(renamedFrom);

  const resources = objects.map((object) => {
    const { path, manifest } = object;
    const { apiVersion, kind, metadata } = manifest;
    const pin = pinOf(object, objects);
    // A path's colons are escaped, so it is never taken for an address.
    const byPath = (text?: string): string | undefined => text && escaped(text) + (pin?.pathSuffix ?? '');
    const byAddress = (text?: string): string | undefined =>
      text && `${kind}:${escaped(text + (pin?.addressSuffix ?? ''))}`;
    const address = addresses.get(path);
    return {
      path,
      // Only resources of one type can contend for a name.
      claimTo: (name?: string) => `${apiVersion.replace(/[^/]*$/, '')}${kind} ${name}`,
      preferred: byAddress(address),
      fallback: byPath(path) as string,
      // What it may have been called, the surest first.
      earlier: [
        byAddress(renamed(address, stated)),
        byPath(renamed(path, stated)),
        byPath(path),
        byAddress(address),
        // While its namespace was left to the provider, or was spelt out.
        byAddress(address && (metadata.namespace ? address.replace(/^[^/]+\/(?!\*$)/, '') : `default/${address}`)),
      ],
    };
  });

  const wishes = new Map<string, number>();
  for (const { claimTo, preferred } of resources)
    wishes.set(claimTo(preferred), (wishes.get(claimTo(preferred)) ?? 0) + 1);
  // The engine refuses an update in which two resources claim one URN.
  const claimed = new Set<string>();
  const identities = new Map<string, { name: string; aliases: string[] }>();
  for (const { path, claimTo, preferred, fallback } of resources) {
    const name = preferred && wishes.get(claimTo(preferred)) === 1 ? preferred : fallback;
    claimed.add(claimTo(name));
    identities.set(path, { name, aliases: [] });
  }
  for (const rank of resources[0]?.earlier.keys() ?? []) {
    for (const { path, claimTo, earlier } of resources) {
      const alias = earlier[rank];
      if (!alias || claimed.has(claimTo(alias))) continue;
      claimed.add(claimTo(alias));
      identities.get(path)?.aliases.push(alias);
    }
  }
  return identities;
}

type Rename = readonly [now: string, before: string];

/** A URN cannot hold "::". */
const escaped = (text: string): string => text.replaceAll(':', '%3A');

const isWithin = (text: string, start: string): boolean => `${text}/`.startsWith(`${start}/`);

/** A path or an address as it was before the most specific rename that concerns it. */
function renamed(text: string | undefined, renames: readonly Rename[]): string | undefined {
  if (!text) return undefined;
  const [rename] = renames.filter(([now]) => isWithin(text, now)).sort(([a], [b]) => b.length - a.length);
  return rename && rename[1] + text.slice(rename[0].length);
}

function checkRenames(renamedFrom: Readonly<Record<string, string>>, texts: readonly string[]): void {
  for (const now of Object.keys(renamedFrom)) {
    if (texts.some((text) => isWithin(text, now))) continue;
    const starts = texts.map((text) => text.split('/', now.split('/').length).join('/'));
    const meant = nearest(now, starts, 4);
    throw new Error(
      `renamedFrom has the key "${now}", but no object's construct path or namespace/name starts with that. ` +
        `Fix: ${meant ? `Did you mean ${meant}?` : 'Give the new one as the key and the old one as the value, or remove the entry.'}`,
    );
  }
}
