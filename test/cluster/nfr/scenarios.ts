import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Duration, type Chart } from 'cdk8s';
import {
  Checks,
  Main,
  Monitoring,
  Shortfall,
  SparkJob,
  TextFile,
  UlimitRuntimeClass,
  Ulimits,
  type UlimitsOptions,
} from 'cdk8s-openflow';
import { LIMIT_HANDLERS } from '../rig/cluster/limit-handlers';
import type { Site } from '../support/deploy';
import { job, smallCluster } from '../support/small-spark';

const script = (text: string) => Main.script(TextFile.fromText('main.py', text));
const DRIVER_ONLY = { 'spark.master': 'local' };

function runtimeClasses(chart: Chart, { namespace }: Site) {
  const [low, high] = Object.entries(LIMIT_HANDLERS).map(
    ([handler, openFiles]) =>
      new UlimitRuntimeClass(chart, handler, { name: `${namespace}-${handler}`, handler, openFiles }),
  );
  return { low: low!, high: high! };
}

export function manyFiles(chart: Chart, site: Site) {
  const { low, high } = runtimeClasses(chart, site);
  const cluster = smallCluster(chart, site);
  const main = script('files = [open("/dev/null") for _ in range(3000)]\nprint("HELD", len(files))\n');
  const add = (id: string, options: UlimitsOptions) =>
    new SparkJob(cluster, id, { main, retries: 0, conf: DRIVER_ONLY, ulimits: new Ulimits(options) });
  const target = { openFiles: 8192, onShortfall: Shortfall.FAIL };

  // By name, as for a class that is declared elsewhere: the construct would make these two errors at synth.
  add('Unaware', { runtimeClass: low.name });
  add('Strict', { ...target, runtimeClass: low.name });
  add('Raised', { ...target, runtimeClass: high });
}

export function watched(chart: Chart, site: Site & { fixed: boolean }) {
  const { low, high } = runtimeClasses(chart, site);
  const cluster = smallCluster(chart, site, { ulimits: new Ulimits({ openFiles: 4096, runtimeClass: high }) });
  const quick = { interval: Duration.seconds(2), alertAfter: Duration.seconds(4) };
  cluster.with(new Monitoring({ ...quick, operator: false, alertLabels: { team: 'a "b" {{ c }} .*' } }));
  const idle = script('import os, time\nwhile not os.path.exists("/data/done"):\n    time.sleep(1)\n');

  new SparkJob(cluster, 'Steady', {
    main: job('hold.py'),
    executors: { count: 1 },
    ulimits: new Ulimits({ openFiles: 2048, runtimeClass: low }),
  });
  new SparkJob(cluster, 'Elastic', {
    main: job('hold.py'),
    args: ['2'],
    executors: { dynamicAllocation: { min: 1, max: 2, idleTimeout: Duration.seconds(3) } },
  });
  new SparkJob(cluster, 'Plain', { main: idle, conf: DRIVER_ONLY });
  const short = new SparkJob(cluster, 'Short', {
    main: idle,
    conf: DRIVER_ONLY,
    ulimits: new Ulimits({ runtimeClass: site.fixed ? high : low }),
  });
  if (!site.fixed)
    Checks.of(short).acknowledge({ id: 'ulimit-unreachable', reason: 'It is meant to be below its target.' });
}

export function onStack(chart: Chart, site: Site) {
  const cluster = smallCluster(chart, site, { networkPolicy: {}, ulimits: new Ulimits({ openFiles: 1024 }) });
  const kubePrometheusStack = { release: 'metrics', namespace: 'monitoring' };
  const quick = { interval: Duration.seconds(2), alertAfter: Duration.seconds(4) };
  cluster.with(new Monitoring({ ...quick, kubePrometheusStack }));
  new SparkJob(cluster, 'Elastic', {
    main: job('hold.py'),
    executors: { dynamicAllocation: { min: 1, max: 1 } },
  });
  writeFileSync(join(site.data, 'scrape.yaml'), Monitoring.filesOf(cluster).scrape);
}
