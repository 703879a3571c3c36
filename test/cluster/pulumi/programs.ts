import * as k8s from '@pulumi/kubernetes';
import * as pulumi from '@pulumi/pulumi';
import { Chart, Duration, Size, type App } from 'cdk8s';
import * as kplus from 'cdk8s-plus-28';
import { Main, Mount, SparkJob, TextFile, Value, type SparkJobProps } from 'cdk8s-openflow';
import { ChartDeployment } from 'cdk8s-openflow/pulumi';
import type { Site } from '../support/deploy';
import { exampleRollup, smallCluster } from '../support/small-spark';

const JOB = 'analytics/Analytics/Job';
const script = (code: string) => Main.script(TextFile.fromText('script.py', code));

function jobIn(app: App, site: { namespace: string; claim?: string }, props: SparkJobProps): SparkJob {
  const quota = { cpu: 2.5, memory: Size.mebibytes(8192) };
  return new SparkJob(
    smallCluster(new Chart(app, 'analytics'), site, { quota, createNamespace: !site.claim }),
    'Job',
    props,
  );
}

/** With values that the API server would store in another spelling, which a refresh must not take for drift. */
export function rollup({ target, ...site }: Site & { target: string }) {
  const resources = { requests: { cpu: '0.1', memory: '1024Ki' }, limits: { memory: '100000k' } };
  const deployment = new ChartDeployment('main', {
    define: (app) =>
      jobIn(app, site, {
        main: exampleRollup(),
        args: ['/data/orders.csv', target],
        env: { EMPTY: '' },
        volumes: { spare: Mount.emptyDir('/spare', { readOnly: false }) },
        driver: {
          memoryOverhead: Size.mebibytes(512),
          initContainers: [
            { name: 'check', image: 'openflow.test/spark:4.1.4', command: ['true'], args: [], resources },
          ],
        },
        ui: { service: true },
      }),
  });
  return { run: deployment.nameOf(JOB), namespace: deployment.namespaceOf(JOB), ui: deployment.endpointOf(JOB) };
}

export const AWKWARD = `it's "quoted", $(OPENFLOW_POD_NAME) $$\nsecond line`;
export const PASSWORD = 'correct-horse-battery';
const REPORT = `import json, os, sys
from pyspark import SparkConf, SparkContext
SparkContext._ensure_initialized()
print("SEEN", json.dumps([sys.argv[1], os.environ["TEXT"], SparkConf().get("spark.test.text"), os.environ["PASSWORD"][::-1]]))
`;

/** A resource's id is unknown until it exists, and so is whatever is made of it. */
export function withInputs({ namespace, heap, leak }: { namespace: string; heap: string; leak?: boolean }) {
  const upstream = new k8s.core.v1.ConfigMap('upstream', { metadata: { namespace: 'default', name: namespace } });
  const deployment = new ChartDeployment('main', {
    inputs: {
      text: upstream.id.apply(() => AWKWARD),
      heap: upstream.id.apply(() => heap),
      password: pulumi.secret(upstream.id.apply(() => PASSWORD)),
    },
    waitForJobs: Duration.minutes(3),
    define: (app, { text, heap, password }) => {
      const job = jobIn(
        app,
        { namespace },
        {
          main: script(REPORT),
          args: [text],
          env: { TEXT: text, PASSWORD: Value.fromSecret('db', 'password') },
          conf: { 'spark.test.text': leak ? password : text, 'spark.executor.memory': heap },
        },
      );
      new kplus.Secret(job.cluster!, 'Db', { metadata: { namespace, name: 'db' }, stringData: { password } });
    },
  });
  return { run: deployment.nameOf(JOB) };
}

export interface ScriptParams {
  readonly namespace: string;
  readonly code: string;
  readonly waitSeconds?: number;
  readonly pinned?: boolean;
  readonly runId?: string;
  readonly args?: string[];
}

export function scriptJob({ namespace, code, waitSeconds, ...props }: ScriptParams) {
  const deployment = new ChartDeployment('main', {
    define: (app) => jobIn(app, { namespace }, { main: script(code), retries: 0, ...props }),
    waitForJobs: waitSeconds ? Duration.seconds(waitSeconds) : undefined,
  });
  return { run: deployment.nameOf(JOB) };
}
