import { randomBytes } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { Agent, request as forward } from 'node:http';
import { join } from 'node:path';
import { dataFiles, scratchDir } from '../../rig';
import { freePorts } from '../../rig/free-ports';
import { serve } from './http';
import { HOST, SMALL_JVM, startProgram } from './program';

export interface S3Request {
  readonly method: string;
  /** `/BUCKET/KEY`, decoded. */
  readonly path: string;
  /** Without the question mark. */
  readonly query: string;
  /** A rename is a copy and a deletion. */
  readonly isCopy: boolean;
  readonly sessionToken?: string;
  /** Absent until it is answered. */
  status?: number;
}

/** S3Proxy, which checks signatures, behind a proxy that lists the requests. It takes path-style requests only. */
export async function startS3(buckets: readonly string[] = []) {
  const folder = scratchDir('s3');
  const keys = {
    accessKey: `AKIA${randomBytes(8).toString('hex').toUpperCase()}`,
    secretKey: randomBytes(20).toString('hex'),
  };
  /** Makes the bucket if it is new, and returns its folder. An object is the file of the same name. */
  const bucket = (name: string) => {
    const path = join(folder, 'buckets', name);
    mkdirSync(path, { recursive: true });
    return path;
  };
  buckets.forEach(bucket);

  const { port } = await freePorts('port');
  const properties = [
    `s3proxy.endpoint=http://${HOST}:${port}`,
    's3proxy.authorization=aws-v2-or-v4',
    `s3proxy.identity=${keys.accessKey}`,
    `s3proxy.credential=${keys.secretKey}`,
    // Such as a session's token.
    's3proxy.ignore-unknown-headers=true',
    'jclouds.provider=filesystem-nio2',
    'jclouds.identity=unused',
    'jclouds.credential=unused',
    `jclouds.filesystem.basedir=${bucket('')}`,
  ];
  const file = join(folder, 's3proxy.properties');
  writeFileSync(file, properties.join('\n'));
  const stopStore = await startProgram({
    folder,
    command: [
      'java',
      ...SMALL_JVM,
      '-cp',
      `${dataFiles().s3proxyJars}/*`,
      'org.gaul.s3proxy.Main',
      '--properties',
      file,
    ],
    isUp: async () => (await fetch(`http://${HOST}:${port}`)).text(),
  });

  const requests: S3Request[] = [];
  const front = await listRequests(port, requests);
  const stop = async () => void (await Promise.all([front.stop(), stopStore()]));
  return { endpoint: front.url, port: front.port, region: 'us-east-1', ...keys, bucket, requests, stop };
}

/** The headers pass as they are, because the signature covers them. */
function listRequests(port: number, requests: S3Request[]) {
  // A connection for each request, so that none is reused just as the store closes it.
  const agent = new Agent({ keepAlive: false });
  return serve((request, response) => {
    const { method = '', url = '', headers } = request;
    const [path = '', query = ''] = url.split('?');
    const sessionToken = headers['x-amz-security-token'] as string | undefined;
    const entry: S3Request = {
      method,
      path: decodeURIComponent(path),
      query,
      isCopy: 'x-amz-copy-source' in headers,
      sessionToken,
    };
    requests.push(entry);
    const onward = forward({ host: HOST, port, method, path: url, headers, agent }, (answer) => {
      entry.status = answer.statusCode;
      answer.on('error', () => response.destroy()).pipe(response.writeHead(answer.statusCode!, answer.rawHeaders));
    });
    request.pipe(onward.on('error', () => response.destroy()));
    response.on('close', () => onward.destroy());
  });
}
