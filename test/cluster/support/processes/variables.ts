import { entriesOf, Waiting } from './api';
import type { Rewrite } from './paths';

export type Variables = Record<string, string>;

/** As the kubelet does: `$$` is a dollar sign, and a reference to an unknown variable stays. */
export function expand(text: string, variables: Variables): string {
  return text.replace(/\$\$|\$\(([^)]*)\)/g, (whole, name) => (whole === '$$' ? '$' : (variables[name] ?? whole)));
}

export function fieldOf(pod, path: string): string {
  const [, map, key] = /^metadata\.(labels|annotations)(?:\['(.*)'\])?$/.exec(path) ?? [];
  if (!map) return path.split('.').reduce((object, part) => object?.[part], pod) ?? '';
  const entries = pod.metadata[map] ?? {};
  if (key) return entries[key] ?? '';
  return Object.keys(entries)
    .sort()
    .map((each) => `${each}=${JSON.stringify(entries[each])}`)
    .join('\n');
}

/** The variables that a container declares. What comes from a Secret is not rewritten. */
export async function variablesOf(pod, container, rewrite: Rewrite): Promise<Variables> {
  const variables: Variables = {};
  const textOf = (value: string | Buffer) => (typeof value === 'string' ? rewrite(value) : value.toString());
  const read = (secret, configMap) => {
    const { name, optional } = secret ?? configMap;
    return entriesOf(pod, secret ? 'secret' : 'configmap', name, optional);
  };

  for (const { prefix = '', secretRef, configMapRef } of container.envFrom ?? []) {
    const entries = await read(secretRef, configMapRef);
    for (const [key, value] of Object.entries(entries)) variables[prefix + key] = textOf(value);
  }
  for (const { name, value = '', valueFrom } of container.env ?? []) {
    const { fieldRef, secretKeyRef, configMapKeyRef } = valueFrom ?? {};
    const reference = secretKeyRef ?? configMapKeyRef;
    if (!valueFrom) variables[name] = expand(rewrite(value), variables);
    else if (fieldRef) variables[name] = rewrite(fieldOf(pod, fieldRef.fieldPath));
    else if (!reference) throw new Error(`The source of the variable ${name} is not supported.`);
    else {
      const found = (await read(secretKeyRef, configMapKeyRef))[reference.key];
      if (found !== undefined) variables[name] = textOf(found);
      else if (!reference.optional) {
        throw new Waiting('CreateContainerConfigError', `couldn't find key ${reference.key} in ${reference.name}`);
      }
    }
  }
  return variables;
}
