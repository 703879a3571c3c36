import { Duration, type Chart } from 'cdk8s';
import {
  JobLauncher,
  Main,
  Parameter,
  ScheduledSparkJob,
  ScheduledTime,
  SparkJobTemplate,
  TextFile,
  Value,
} from 'cdk8s-openflow';
import type { Site } from '../support/deploy';
import { job, smallCluster } from '../support/small-spark';

const script = (code: string) => Main.script(TextFile.fromText('script.py', code));

export function daily(chart: Chart, site: Site) {
  const cluster = smallCluster(chart, site);
  const day = Parameter.date('day');
  const rollup = new SparkJobTemplate(cluster, 'Rollup', {
    main: job('day_total.py'),
    args: [day, '/data/orders.csv', `/data/totals-${day}`, '/data/rollup-gate'],
    executors: { count: 1 },
    retries: 0,
  });
  new JobLauncher(cluster, 'Launcher', { jobs: [rollup] });
}

export function echo(chart: Chart, site: Site & { image: string }) {
  const note = Parameter.text('note');
  new SparkJobTemplate(smallCluster(chart, site), 'Echo', {
    main: job('echo.py'),
    args: [note, `<${note}>`, Parameter.integer('shards', { default: 4, max: 8 })],
    env: { NOTE: note, X: 'must not appear' },
    conf: { 'spark.test.note': note, 'spark.executorEnv.RAW_NOTE': note },
    dependencies: {
      pyFiles: [TextFile.fromText('helper.py', 'GREETING = ""\n')],
      files: [TextFile.fromText('note.txt', 'note')],
    },
    executors: { count: 1 },
  });
}

export function versioned(chart: Chart, { version, ...site }: Site & { version: string }) {
  const cluster = smallCluster(chart, site);
  new SparkJobTemplate(cluster, 'Rollup', {
    main: job('gated_rollup.py'),
    args: ['/data/orders.csv', `/data/totals-${version}-${Parameter.date('day')}`, '/data/rollup-gate'],
    env: { VERSION: version, DAY: Parameter.date('day') },
    executors: { count: 1 },
  });
}

/** Its first attempt fails, once the minute in which it was due is over. */
export function dated(chart: Chart, site: Site) {
  const minute = Parameter.text('minute', { default: ScheduledTime.format('%Y-%m-%dT%H:%M') });
  new ScheduledSparkJob(smallCluster(chart, site), 'Dated', {
    schedule: '* * * * *',
    timeZone: 'Asia/Kathmandu',
    successfulRunsKept: 1,
    main: script(`import json, os, sys, time
from pyspark import SparkContext
context = SparkContext()
on_executor = context.parallelize([0], 1).map(lambda _: open("/proc/1/environ").read().split("\\0")).first()
seen = [*sys.argv[1:], os.environ["MINUTE"], context.getConf().get("spark.test.minute")]
seen += [entry[len("MINUTE="):] for entry in on_executor if entry.startswith("MINUTE=")]
path = f"/data/{os.environ['OPENFLOW_JOB_NAME']}.jsonl"
is_first = not os.path.exists(path)
with open(path, "a") as file:
    print(json.dumps(seen), file=file)
if is_first:
    time.sleep(60 - time.time() % 60)
    sys.exit(1)
`),
    args: [Parameter.date('day', { default: ScheduledTime.date({ daysBefore: 1 }) }), `at ${minute}`],
    env: { MINUTE: minute },
    conf: { 'spark.test.minute': minute },
    executors: { count: 1 },
  });
}

export function shared(chart: Chart, site: Site) {
  new ScheduledSparkJob(smallCluster(chart, site), 'Shared', {
    schedule: '* * * * *',
    suspend: true,
    main: script(`import os, time
with open("/data/turns", "a", buffering=1) as turns:
    print("start", file=turns)
    while not os.path.exists("/data/open"):
        time.sleep(0.2)
    print("end", file=turns)
`),
    args: [Parameter.date('day', { default: '2026-01-31' })],
  });
}

export const START_SECONDS = 25;

export function stuck(chart: Chart, { secret, ...site }: Site & { secret: string }) {
  new ScheduledSparkJob(smallCluster(chart, site), 'Pick', {
    schedule: '* * * * *',
    startTimeout: Duration.seconds(START_SECONDS),
    main: script(`import time\ntime.sleep(${START_SECONDS + 5})\n`),
    env: { DB_PASSWORD: Value.fromSecret(secret, 'password') },
  });
}

/** Each driver writes to one ledger when it begins and when it ends. */
export function ledgered(chart: Chart, site: Site) {
  const cluster = smallCluster(chart, site);
  const count = new SparkJobTemplate(cluster, 'Count', {
    main: script(`import os, sys, time
from pyspark import SparkContext
day = sys.argv[1]
with open("/data/ledger", "a", buffering=1) as ledger:
    print("start", day, os.environ["HOSTNAME"], file=ledger)
    while os.path.exists("/data/hold"):
        time.sleep(0.2)
    print("the total is", SparkContext().parallelize(range(int(day[-2:]) + 1), 2).sum())
    print("end", day, os.environ["HOSTNAME"], file=ledger)
`),
    args: [Parameter.date('day')],
    executors: { count: 1 },
    retries: 0,
  });
  new JobLauncher(cluster, 'Launcher', { jobs: [count] });
}
