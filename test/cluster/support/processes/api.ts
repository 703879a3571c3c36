import { apiServerUrl } from '../../rig';
import { callApi } from '../../rig/cluster/api-client';

/** Calls the core API as the administrator. */
export async function api(path: string, body?: object, method?: string): Promise<any> {
  return JSON.parse(await callApi(`${apiServerUrl()}/api/v1/${path}`, body, method));
}

export function unlessGone(error: Error): undefined {
  if (!/"reason": ?"(NotFound|Conflict)"|metadata\.uid/.test(error.message)) throw error;
}

/** Why a container cannot start yet. It is tried again. */
export class Waiting extends Error {
  constructor(
    readonly reason: string,
    message: string,
  ) {
    super(message);
  }
}

/** A ConfigMap's text is a string, and everything else a Buffer. */
export async function entriesOf(pod, kind: 'configmap' | 'secret', name: string, optional = false) {
  const object = await api(`namespaces/${pod.metadata.namespace}/${kind}s/${name}`).catch(unlessGone);
  if (!object && !optional) throw new Waiting('CreateContainerConfigError', `${kind} "${name}" not found`);
  const [text, encoded] = kind === 'secret' ? [{}, object?.data] : [object?.data, object?.binaryData];
  const decoded = Object.entries<string>(encoded ?? {}).map(([key, value]) => [key, Buffer.from(value, 'base64')]);
  return { ...text, ...Object.fromEntries(decoded) } as Record<string, string | Buffer>;
}
