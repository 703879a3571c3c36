import { randomUUID } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { apiServerUrl } from '../../rig';
import { callApi } from '../../rig/cluster/api-client';
import { serve } from './http';

const AUDIENCE = 'sts.amazonaws.com';
const ACTION = 'AssumeRoleWithWebIdentity';

export interface StsCall {
  readonly roleArn: string;
  /** `system:serviceaccount:NAMESPACE:NAME`. Absent if the call was refused. */
  readonly subject?: string;
}

/** Gives the keys to whoever has a ServiceAccount's token for STS, whatever the role. */
export async function startSts({ accessKey, secretKey }: { accessKey: string; secretKey: string }) {
  const calls: StsCall[] = [];
  const sessionToken = randomUUID();
  const server = await serve(async (request, response) => {
    const form = new URLSearchParams((await text(request).catch(() => '')) || request.url!.split('?')[1]);
    const token = form.get('Action') === ACTION && form.get('WebIdentityToken');
    const subject = token ? await subjectOf(token).catch(() => undefined) : undefined;
    calls.push({ roleArn: form.get('RoleArn') ?? '', subject });

    response.writeHead(subject ? 200 : 400, { 'Content-Type': 'text/xml' });
    if (!subject) {
      const error = { Type: 'Sender', Code: 'InvalidIdentityToken', Message: `The token is not for ${AUDIENCE}.` };
      response.end(xml({ ErrorResponse: { Error: error } }));
      return;
    }
    const Expiration = new Date(Date.now() + 3_600_000).toISOString();
    const Credentials = { AccessKeyId: accessKey, SecretAccessKey: secretKey, SessionToken: sessionToken, Expiration };
    const result = { Credentials, SubjectFromWebIdentityToken: subject, Audience: AUDIENCE };
    response.end(xml({ [`${ACTION}Response`]: { [`${ACTION}Result`]: result } }));
  });
  return { ...server, calls, sessionToken };
}

async function subjectOf(token: string): Promise<string | undefined> {
  const review = { spec: { token, audiences: [AUDIENCE] } };
  const { status } = JSON.parse(await callApi(`${apiServerUrl()}/apis/authentication.k8s.io/v1/tokenreviews`, review));
  return status.authenticated ? status.user.username : undefined;
}

function xml(content: object | string): string {
  if (typeof content === 'string') return content;
  return Object.entries(content)
    .map(([tag, inner]) => `<${tag}>${xml(inner)}</${tag}>`)
    .join('');
}
