import { Mount } from '../core/props/mount';

/** A token of the pod's ServiceAccount that a cloud takes as a login. The clouds' own webhooks mount it in the same way. */
export function identityToken(directory: string, path: string, audience: string): Mount {
  const sources = [{ serviceAccountToken: { audience, path, expirationSeconds: 3600 } }];
  return Mount.volume(directory, { projected: { sources } }, { readOnly: true });
}
