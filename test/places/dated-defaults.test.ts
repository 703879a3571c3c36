import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  DeployMode,
  KyuubiServer,
  Parameter,
  PodSecurity,
  Shortfall,
  SparkJobTemplate,
  StreamingSparkJob,
  Ulimits,
} from 'cdk8s-openflow';
import { driverPodOf } from 'cdk8s-openflow/testing';
import { filesOf, newApplication } from '../support/flink';
import {
  driverOf,
  executorOf,
  expectError,
  expectFinding,
  findingsOf,
  JAR,
  mainOf,
  mountsOf,
  newCluster,
  newJob,
  only,
} from '../support/sample';

const dated = (props = {}) => newCluster({ defaultsAsOf: '2026-12', ...props });
const IGNORES_EVICTIONS = { action: 'Ignore', onPodConditions: [{ type: 'DisruptionTarget', status: 'True' }] };

test('an unknown date is refused, and a workload can opt in by itself', () => {
  expectError(newJob({ defaultsAsOf: '2027-01' as any }), 'invalid-prop', 'one of 2026-12');
  expect(only(newJob({ defaultsAsOf: '2026-12' }), 'Job')).toEqual(only(newJob({}, dated()), 'Job'));
});

describe('evictions', () => {
  test('use up no retry, and retries changes nothing but the backoff limit, also to and from 0', () => {
    const jobs = [0, 1, 5].map((retries) => only(newJob({ retries, retryEvictions: true }, dated()), 'Job'));
    const byDefault = only(newJob({}, dated()), 'Job');
    expect(byDefault.spec.podFailurePolicy).toEqual({ rules: [IGNORES_EVICTIONS] });
    for (const job of jobs) expect({ ...job, spec: { ...job.spec, backoffLimit: 2 } }).toEqual(byDefault);
  });

  test('would rerun a job that must not run twice, so retries: 0 has to choose', () => {
    expectFinding(newJob({ retries: 0 }, dated()), 'eviction-reruns', 'retryEvictions');
    const once = newJob({ retries: 0, retryEvictions: false }, dated());
    expect([findingsOf(once), only(once, 'Job').spec.podFailurePolicy]).toEqual([[], undefined]);
  });

  test("keep a template's rule for a bad parameter", () => {
    const template = new SparkJobTemplate(dated(), 'T', { main: JAR, args: [Parameter.text('a')] });
    const { rules } = only(template, 'CronJob').spec.jobTemplate.spec.podFailurePolicy;
    expect(rules).toEqual([IGNORES_EVICTIONS, expect.objectContaining({ action: 'FailJob' })]);
  });
});

test("autoscalers leave a batch driver alone, but not its executors, a stream's driver or one that says so", () => {
  const key = 'karpenter.sh/do-not-disrupt';
  const job = newJob({}, dated());
  expect(driverOf(job).metadata.annotations).toEqual({
    [key]: 'true',
    'cluster-autoscaler.kubernetes.io/safe-to-evict': 'false',
  });
  expect(executorOf(job).metadata.annotations?.[key]).toBeUndefined();
  expect(driverPodOf(new StreamingSparkJob(dated(), 'S', { main: JAR })).metadata?.annotations?.[key]).toBeUndefined();
  expect(driverOf(newJob({ annotations: { [key]: 'false' } }, dated())).metadata.annotations[key]).toBe('false');
});

describe('a uid', () => {
  test.each([
    [{ image: 'example.com/etl:4.1.2' }, 'spark:x:185:185:'],
    [{ podSecurity: PodSecurity.restricted({ uid: 4242, gid: 0 }) }, 'spark:x:4242:0:'],
  ])('gets a name with %j', (props, entry) => {
    const job = newJob(props, dated());
    for (const pod of [driverOf(job), executorOf(job)]) expect(mountsOf(pod)).toHaveProperty(['/etc/passwd']);
    expect(only(job, 'ConfigMap').data.passwd).toContain(entry);
  });

  test.each([{}, { image: 'example.com/etl:4.1.2', podSecurity: PodSecurity.openShift() }])(
    'needs none: %j',
    (props) => {
      expect(mountsOf(driverOf(newJob(props, dated())))).not.toHaveProperty(['/etc/passwd']);
    },
  );
});

describe('the launcher', () => {
  function launch(ulimits: Ulimits, ...command: string[]) {
    const job = newJob({ ulimits }, dated());
    const [, , ...words] = mainOf(driverOf(job)).command;
    const folder = mkdtempSync(join(tmpdir(), 'openflow-launcher-'));
    const script = only(job, 'ConfigMap').data['openflow-launcher'];
    writeFileSync(join(folder, 'launcher'), script.replaceAll('/dev/termination-log', join(folder, 'log')));
    const args = ['-c', 'ulimit -Sn 256; ulimit -Hn 512; exec bash "$@"', 'bash', join(folder, 'launcher')];
    const result = spawnSync('bash', [...args, ...words.slice(0, -1), ...command], { encoding: 'utf8' });
    rmSync(folder, { recursive: true });
    return result;
  }

  test('is one file, so the command is one line', () => {
    expect(mainOf(executorOf(newJob({}, dated()))).command.join(' ')).toBe(
      '/bin/bash /opt/openflow/launcher/openflow-launcher warn open-files:n:65536 -- /opt/entrypoint.sh',
    );
  });

  test('raises the limit, warns of a shortfall, and passes the arguments unchanged', () => {
    const { stdout, stderr } = launch(new Ulimits({}), 'bash', '-c', 'ulimit -Sn; echo "$0"', '-- a  *');
    expect(stdout).toBe('512\n-- a  *\n');
    expect(stderr).toMatch(/^openflow-limit open-files reached=512 target=65536\nopenflow: WARNING: open-files is 512/);
  });

  test('fails where asked to, and names a missing entrypoint', () => {
    expect(launch(new Ulimits({ onShortfall: Shortfall.FAIL }), 'true').status).toBe(78);
    const { status, stderr } = launch(new Ulimits({}), '/opt/no-entrypoint.sh');
    expect([status, stderr]).toEqual([127, expect.stringContaining('Name its own entrypoint in a Distribution')]);
  });
});

test('a new Flink application marks its stored job', () => {
  const scriptOf = (cluster: any) => filesOf(newApplication({}, cluster))['start-jobmanager.sh'];
  expect([scriptOf(newCluster()), scriptOf(dated())].map((text) => text!.includes('until api'))).toEqual([false, true]);
});

test.each([DeployMode.CLUSTER, DeployMode.CLIENT])('Kyuubi in %s mode takes them, with its engines', (deployMode) => {
  const uploads = deployMode === DeployMode.CLUSTER ? { path: 'hdfs://nn/u-{{YEAR}}' } : undefined;
  const props = {
    image: 'example.com/kyuubi:1.12.0',
    defaultsAsOf: '2026-12',
    deployMode,
    uploads,
    driversPerServer: uploads ? undefined : 2,
  } as const;
  const kyuubi = new KyuubiServer(newCluster({ image: 'example.com/spark:3.5.8' }), 'K', props);
  expect(kyuubi.engines.defaultsAsOf).toBe('2026-12');
  expect(findingsOf(kyuubi).filter(({ severity }) => severity === 'error')).toEqual([]);
});
