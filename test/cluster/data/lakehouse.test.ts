/** @needs control-plane spark-4.1 data */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchByHand } from '../on-demand/by-hand';
import { getJson, images } from '../rig';
import { deploy, newSite, type Synthesized } from '../support/deploy';
import { jobEnds, pods, runningPods, until } from '../support/observe';
import { readParquet, writeOrders, type Total } from '../support/orders';
import { runPodsAsProcesses, type PodProcesses } from '../support/processes';
import { BAKED, example } from './scenarios';
import { startKafka, startPostgres, startS3 } from './servers';
import { createSecret, imageOf, started, stopAll } from './support';

// The tests share one deployment, and each goes on from where the last left it.
const [DAY, COUNT] = ['2026-01-31', 20_000];
let namespace: string, lake: string, expected: Total[], chart: Synthesized, processes: PodProcesses;
let postgres: Awaited<ReturnType<typeof startPostgres>>;
let secrets: string[];
/** What was in the pods' specs and on their command lines while they ran. */
const seen: string[] = [];

const filesIn = (folder: string) =>
  readdirSync(join(lake, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
const leaderOf = async (workload: string) =>
  (await runningPods(namespace, `openflow/workload=${workload},openflow/role=leader`))[0];
const look = async () => void seen.push(...processes.commandLines(), JSON.stringify(await pods(namespace)));

/** The rows of the orders table, by the catalog's own record. */
async function ingested(): Promise<number> {
  const query = "SELECT metadata_location FROM iceberg_tables WHERE table_name = 'orders'";
  const location = await postgres.query(query).catch(() => '');
  if (!location) return 0;
  const { snapshots = [] } = JSON.parse(readFileSync(location.replace('s3a://lake', lake), 'utf8'));
  return Number(snapshots.at(-1)?.summary['total-records'] ?? 0);
}

beforeAll(async () => {
  const [s3, kafka, database, site] = await Promise.all([
    started(startS3(['lake'])),
    started(startKafka({ username: 'ingest' })),
    started(startPostgres()),
    newSite('lakehouse'),
  ]);
  [namespace, lake, postgres] = [site.namespace, s3.bucket('lake'), database];
  await postgres.query(`CREATE ROLE iceberg LOGIN SUPERUSER PASSWORD '${postgres.password}'`);
  secrets = [s3.accessKey, s3.secretKey, kafka.password, postgres.password];
  await createSecret(namespace, 'lakehouse', {
    's3-access-key': s3.accessKey,
    's3-secret-key': s3.secretKey,
    'kafka-password': kafka.password,
    'kafka-ca': kafka.caPem,
    'database-password': postgres.password,
  });

  expected = writeOrders(site.data, COUNT);
  const orders = [...readFileSync(join(site.data, 'orders.csv'), 'utf8').matchAll(/^(\d+),"(.*)",(\d+)$/gm)];
  const records = orders.map(([, id, region, cents]) => ({ id: Number(id), day: DAY, region, cents: Number(cents) }));
  const ofAnotherDay = { id: COUNT, day: '2026-02-01', region: 'north', cents: 1 };
  await kafka.createTopic('orders', 2);
  await kafka.produce(
    'orders',
    [...records, ofAnotherDay].map((record) => JSON.stringify(record)),
  );

  const place = { ...site, s3: s3.endpoint, kafka: kafka.bootstrapServers, database: postgres.jdbcUrl };
  const baked = { [BAKED]: imageOf(example, place, images.spark41) };
  processes = await started(runPodsAsProcesses(namespace, { images: baked }));
  chart = await deploy(require.resolve('./scenarios'), example, place);
});
afterAll(stopAll);

test("the stream's driver is killed midway, and the nightly job still counts each record once", async () => {
  await until(namespace, 'the first batch', ingested);
  await look();
  processes.kill(await leaderOf('ingest'));
  expect(await ingested()).toBeLessThan(COUNT);
  await until(namespace, 'every record', async () => (await ingested()) > COUNT);

  const run = await launchByHand(namespace, 'totals', { day: DAY });
  await until(namespace, 'its executor', async () => (await runningPods(namespace, 'openflow/workload=totals'))[1]);
  await look();
  await jobEnds(namespace, run);

  const rows = await readParquet(filesIn('warehouse/sales/totals/data'));
  const totals = rows.map(({ region, orders, cents }) => ({ region, orders, cents }));
  expect(totals.sort((a, b) => (a.region < b.region ? -1 : 1))).toEqual(expected);
  expect(await ingested()).toBe(COUNT + 1);
  const { metadata } = await getJson(['namespace', namespace]);
  expect(metadata.labels['pod-security.kubernetes.io/enforce']).toBe('restricted');
});

test("the history server, which began with an empty bucket, lists the job, and the driver's log is kept", async () => {
  const address = processes.addressOf(await leaderOf('history'));
  const { id } = await until(namespace, 'the job to be listed', async () => {
    const response = await fetch(`http://${address}:18080/api/v1/applications?status=completed`);
    return ((await response.json()) as any[]).find(({ name }) => name === 'totals');
  });
  expect(readFileSync(join(lake, 'logs', `${id}_driver.log`), 'utf8')).toContain(
    '(table=lake.sales.totals, format=PARQUET) committed',
  );
});

test("no key or password is in a manifest, a pod's spec, an argument, the event log or a driver's log", () => {
  const stored = [...filesIn('events'), ...filesIn('logs')].map((file) => readFileSync(file, 'utf8'));
  const texts = [JSON.stringify(chart.objects), ...seen, ...stored].join('\n');
  // Each source holds the name of a setting whose value is secret, so a leak would show there.
  expect(stored.join()).toMatch(/jdbc\.password":"\*+\(redacted\)/);
  expect(seen.join()).toContain('KubernetesExecutorBackend');
  expect(secrets.filter((secret) => texts.includes(secret))).toEqual([]);
});
