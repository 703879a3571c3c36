/**
 * @needs control-plane
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Monitoring, SparkJob, StreamingSparkJob } from 'cdk8s-openflow';
import { parse, stringify } from 'yaml';
import { JAR, newCluster } from '../../support/sample';
import { scratchDir, waitFor } from '../rig';
import { freePorts } from '../rig/free-ports';
import { during, firing, testRules } from './promtool';

const cluster = newCluster();
cluster.with(new Monitoring({ streams: {} }));
new StreamingSparkJob(cluster, 'Orders', { main: JAR });
new SparkJob(cluster, 'Once', { main: JAR });
const files = Monitoring.filesOf(cluster);

const series = (name: string, labels: string, values: string, workload = 'orders') => ({
  series: `openflow_${name}{namespace="team",openflow_cluster="team",workload="${workload}",pod="${workload}-0",${labels}}`,
  values,
});
const driver = (to = 200, workload?: string) => series('member', 'member="leader"', during(1, 0, to), workload);
const of = (query: string, attempt = 'first') => `query="${query}",attempt="${attempt}"`;
const batches = (values: string, labels = of('a')) => series('stream_batch_milliseconds', labels, values);
const rates = (input: string, processed: string) => [
  series('stream_input_rows_per_second', of('a'), input),
  series('stream_processed_rows_per_second', of('a'), processed),
];
const BUSY = '512 526 452 382 '.repeat(50);

const [STALLED, BEHIND, STOPPED] = [firing('StreamStalled'), firing('StreamBehind'), firing('StreamStopped')];
const EVER = 'count(count_over_time(ALERTS{alertname=~"OpenflowStream.*",alertstate="firing"}[3h])) or vector(0)';

testRules(files.rules, [
  ['a healthy query raises nothing', [driver(), batches(BUSY), ...rates(during(10), during(40))], [90, EVER, 0]],
  [
    'nor does an idle one',
    [driver(), batches('6 14 19 22 '.repeat(50)), ...rates(during(0), during(0))],
    [90, EVER, 0],
  ],
  ['nor an idle one that always takes 0 or 1 ms', [driver(), batches('4397 0x40 1x60')], [90, EVER, 0]],
  ['nor a job that is no stream', [driver(200, 'once')], [90, EVER, 0]],
  [
    'a hung query is stalled until its batch ends, and is not also behind',
    [driver(), batches(`500+1x9 619x40 ${BUSY}`), ...rates(during(10), '40x9 8x40 40x99')],
    [24, STALLED, 0],
    [25, firing('StreamStalled', 'workload="orders",query="a"'), 1],
    [50, BEHIND, 0],
    [52, STALLED, 0],
  ],
  ['so is one that hangs after it was idle', [driver(), batches('3588 8 15 10x60')], [20, STALLED, 1]],
  ['and one that hangs in its first batch', [driver(), batches('0x60')], [14, STALLED, 0], [15, STALLED, 1]],
  [
    'a restart begins afresh',
    [driver(), batches(during(619, 0, 20)), batches(during(0, 22), of('a', 'second'))],
    [20, STALLED, 1],
    [36, STALLED, 0],
    [37, STALLED, 1],
    [50, STOPPED, 0],
  ],
  [
    'a slow query is behind until it catches up',
    [driver(), batches('7123+3000x99'), ...rates(during(10), '7x40 12x60')],
    [29, BEHIND, 0],
    [30, BEHIND, 1],
    [42, BEHIND, 0],
  ],
  ['a burst raises nothing', [driver(), batches(BUSY), ...rates('10x9 90x20 10x99', during(40))], [90, EVER, 0]],
  [
    'a driver with no query is stopped for as long as it lives',
    [driver(150), batches('500+1x9 stale')],
    [24, STOPPED, 0],
    [25, STOPPED, 1],
    [150, STOPPED, 1],
    [152, STOPPED, 0],
  ],
  [
    'a query that ends beside another is stopped for one window',
    [driver(), batches(BUSY), batches('500+1x9 stale', of('b'))],
    [25, firing('StreamStopped', 'query="b"'), 1],
    [80, STOPPED, 1],
    [90, STOPPED, 0],
  ],
  ['a suspended stream raises nothing', [driver(9), batches('500+1x9 stale')], [90, EVER, 0]],
]);

// The fixtures are lines from real drivers, with a query named `orders v2.é "x"-latency` and one without a name.
test.each(['3.5.10', '4.1.4'])('Prometheus stores three gauges for each query of Spark %s', async (version) => {
  const ports = await freePorts('driver', 'prometheus');
  const served = readFileSync(join(__dirname, `fixtures/streams-${version}.txt`));
  const server = createServer((_, response) => response.end(served)).listen(ports.driver, '127.0.0.1');
  const job = parse(files.scrape).scrape_configs.at(-1);
  const targets = ['orders', 'once'].map((workload) => ({
    targets: [`127.0.0.1:${ports.driver}`],
    labels: {
      __meta_kubernetes_pod_phase: 'Running',
      __meta_kubernetes_pod_container_port_name: 'spark-ui',
      __meta_kubernetes_pod_label_openflow_engine: 'spark',
      __meta_kubernetes_pod_label_openflow_workload: workload,
    },
  }));
  const cwd = scratchDir('prometheus');
  const scrape = { ...job, scrape_interval: '1s', kubernetes_sd_configs: undefined, static_configs: targets };
  writeFileSync(join(cwd, 'prometheus.yml'), stringify({ scrape_configs: [scrape] }));
  const address = `127.0.0.1:${ports.prometheus}`;
  const args = ['--config.file=prometheus.yml', '--storage.tsdb.path=data', `--web.listen-address=${address}`];
  const prometheus = spawn('prometheus', args, { cwd, stdio: 'ignore' });
  const exited = once(prometheus, 'exit');
  const stored = (): Promise<any[]> =>
    fetch(`http://${address}/api/v1/query?query={__name__=~"openflow.*|metrics.*"}`)
      .then((response) => response.json())
      .then(({ data }: any) => data.result.map(({ metric }: any) => metric))
      .catch(() => []);
  try {
    await waitFor('a scrape', async () => (await stored()).length > 0, { timeoutMs: 60_000 });
    const all = await stored();
    expect(all).toHaveLength(9);
    for (const gauge of ['batch_milliseconds', 'input_rows_per_second', 'processed_rows_per_second']) {
      for (const query of ['healthy', 'orders_v2____x__latency', expect.stringMatching(/^[\da-f_]{36}$/)]) {
        const [__name__, attempt] = [`openflow_stream_${gauge}`, expect.stringMatching(/^local_\d+$/)];
        expect(all).toContainEqual(expect.objectContaining({ __name__, query, attempt, workload: 'orders' }));
      }
    }
  } finally {
    prometheus.kill();
    server.close();
    await exited;
  }
});
