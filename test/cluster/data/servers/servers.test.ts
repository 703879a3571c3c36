/** @needs control-plane spark-4.1 data */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { jarOf, startKafka, startMaven, startPostgres, startPypi, startS3, startSts } from '.';
import { apply, getJson, images, kubectl } from '../../rig';
import { newSite } from '../../support/deploy';
import { until } from '../../support/observe';
import { runPodsAsProcesses } from '../../support/processes';

const SCRIPT = `
import os, inflection
from pyspark.sql import SparkSession
spark, env = SparkSession.builder.getOrCreate(), os.environ
words = spark.read.format("kafka").options(**{
    "subscribe": "words",
    "kafka.bootstrap.servers": env["BROKER"],
    "kafka.security.protocol": "SASL_SSL",
    "kafka.sasl.mechanism": "SCRAM-SHA-512",
    "kafka.sasl.jaas.config": env["JAAS"],
    "kafka.ssl.truststore.type": "PEM",
    "kafka.ssl.truststore.certificates": env["CA"],
}).load().selectExpr("string(value) AS word", "partition")
words.write.parquet("s3a://lake/words")
stored = spark.read.parquet("s3a://lake/words")
stored.write.jdbc(env["DATABASE"], "words", properties={"driver": "org.postgresql.Driver"})
print("plural:", inflection.pluralize("octopus"))
`;
const BAKED = [
  'org.apache.hadoop:hadoop-aws:3.4.2',
  'software.amazon.awssdk:bundle:2.29.52',
  'software.amazon.s3.analyticsaccelerator:analyticsaccelerator-s3:1.3.0',
  'org.apache.spark:spark-hadoop-cloud_2.13:4.1.4',
];

const running: { stop(): Promise<void> }[] = [];
afterAll(() => Promise.all(running.map((each) => each.stop())));
async function started<T extends (typeof running)[0]>(starting: Promise<T>) {
  running.push(await starting);
  return starting;
}

test('a pod with hand-written settings reaches every server', async () => {
  const [s3, kafka, postgres, maven, pypi, { namespace }] = await Promise.all([
    started(startS3(['lake'])),
    started(startKafka()),
    started(startPostgres()),
    started(startMaven()),
    started(startPypi()),
    newSite('servers'),
  ]);
  const sts = await started(startSts(s3));
  const words = Array.from({ length: 100 }, (_, index) => `word-${index}`);
  await kafka.createTopic('words', 2);
  await kafka.produce('words', words);

  const image = 'example.test/baked:1';
  const baked = { from: images.spark41, add: { jars: BAKED.map(jarOf) } };
  const processes = await started(runPodsAsProcesses(namespace, { images: { [image]: baked } }));
  const env = {
    DEFAULT_ARTIFACT_REPOSITORY: maven.url,
    PYTHONPATH: '/wheels',
    BROKER: kafka.bootstrapServers,
    JAAS: `org.apache.kafka.common.security.scram.ScramLoginModule required username="${kafka.username}" password="${kafka.password}";`,
    CA: kafka.caPem,
    DATABASE: `${postgres.jdbcUrl}?user=${postgres.user}&password=${postgres.password}`,
    AWS_REGION: s3.region,
    AWS_ENDPOINT_URL_STS: sts.url,
    AWS_ROLE_ARN: 'arn:aws:iam::123456789012:role/lake',
    AWS_WEB_IDENTITY_TOKEN_FILE: '/var/run/secrets/aws/token',
  };
  const conf = [
    'spark.master=local[2]',
    `spark.jars=${maven.urlOf('org.postgresql:postgresql:42.7.15')}`,
    'spark.jars.packages=org.apache.spark:spark-sql-kafka-0-10_2.13:4.1.4',
    `spark.hadoop.fs.s3a.endpoint=${s3.endpoint}`,
    `spark.hadoop.fs.s3a.endpoint.region=${s3.region}`,
    'spark.hadoop.fs.s3a.path.style.access=true',
    'spark.hadoop.fs.s3a.aws.credentials.provider=software.amazon.awssdk.auth.credentials.WebIdentityTokenFileCredentialsProvider',
  ];
  const volumeMounts = Object.entries({ wheels: '/wheels', app: '/app', token: '/var/run/secrets/aws' }).map(
    ([name, mountPath]) => ({ name, mountPath }),
  );
  const install = ['pip3', 'install', `--index-url=${pypi.indexUrl}`, '--target=/wheels', 'inflection'];
  const metadata = { namespace, name: 'job' };
  await apply([
    { apiVersion: 'v1', kind: 'ServiceAccount', metadata },
    { apiVersion: 'v1', kind: 'ConfigMap', metadata, data: { 'job.py': SCRIPT } },
    {
      apiVersion: 'v1',
      kind: 'Pod',
      metadata,
      spec: {
        restartPolicy: 'Never',
        serviceAccountName: 'job',
        initContainers: [{ name: 'install', image, command: install, volumeMounts }],
        containers: [
          {
            ...{ name: 'main', image, volumeMounts },
            command: ['/opt/spark/bin/spark-submit', ...conf.flatMap((each) => ['--conf', each]), '/app/job.py'],
            env: Object.entries(env).map(([name, value]) => ({ name, value })),
          },
        ],
        volumes: [
          { name: 'wheels', emptyDir: {} },
          { name: 'app', configMap: { name: 'job' } },
          {
            name: 'token',
            projected: { sources: [{ serviceAccountToken: { path: 'token', audience: 'sts.amazonaws.com' } }] },
          },
        ],
      },
    },
  ]);
  await until(
    namespace,
    'the pod to succeed',
    async () => {
      const { phase } = (await getJson(['pod', '-n', namespace, 'job'])).status;
      if (phase === 'Failed') throw new Error('The pod failed');
      return phase === 'Succeeded';
    },
    120_000,
  );

  expect(processes.logOf('job')).toContain('plural: octopi');
  expect((await postgres.query('SELECT word FROM words')).split('\n').sort()).toEqual(words.sort());
  expect(await postgres.query('SELECT count(DISTINCT partition) FROM words')).toBe('2');
  expect(JSON.parse(readFileSync(join(s3.bucket('lake'), 'words/_SUCCESS'), 'utf8')).committer).toBe('magic');
  expect(s3.requests.filter(({ isCopy }) => isCopy)).toEqual([]);
  expect(s3.requests).toContainEqual(
    expect.objectContaining({ query: 'uploads', status: 200, sessionToken: sts.sessionToken }),
  );
  expect(sts.calls[0]).toEqual({ roleArn: env.AWS_ROLE_ARN, subject: `system:serviceaccount:${namespace}:job` });

  const WebIdentityToken = (await kubectl(['create', 'token', '-n', namespace, 'job'])).stdout.trim();
  const body = new URLSearchParams({ Action: 'AssumeRoleWithWebIdentity', WebIdentityToken });
  expect(await (await fetch(sts.url, { method: 'POST', body })).text()).toContain('InvalidIdentityToken');
  const headers = { Authorization: `AWS ${s3.accessKey}:wrong`, Date: new Date().toUTCString() };
  expect(await (await fetch(`${s3.endpoint}/lake`, { headers })).text()).toContain('SignatureDoesNotMatch');
});
