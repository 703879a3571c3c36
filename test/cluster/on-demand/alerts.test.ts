/**
 * Prometheus, kube-state-metrics, Kueue and the controllers are real. No pod runs: the suite writes their statuses.
 *
 * @needs control-plane kube-state-metrics kueue
 */
import { startPrometheus, type Prometheus } from '../nfr/prometheus';
import { kubectl, startKueue, type RunningKueue } from '../rig';
import { cdk8sSynth, deploy, documentedApply, newSite, type Site, type Synthesized } from '../support/deploy';
import { jobEnds, until } from '../support/observe';
import { writePodStatuses } from '../support/pod-statuses';
import { alerting, START_ALERT_SECONDS } from './alerts-scenarios';
import { launchByHand } from './by-hand';

// The tests share one deployment, and each goes on from where the last left it.
const SCENARIOS = require.resolve('./alerts-scenarios');
const ALERTS = 'ALERTS{alertstate="firing", alertname=~"Openflow(Run|Schedule).*"}';
let site: Site;
let faulty: Synthesized;
let kueue: RunningKueue | undefined;
let prometheus: Prometheus;
let stopStatuses: (() => Promise<void>) | undefined;
let failedLaunch: string;
/** By workload. A driver ends as soon as it has run, unless it is held. */
let [held, failing]: [string[], string[]] = [[], []];

const dataOf = (name: string) => faulty.objects.find(({ metadata }) => metadata.name === name).data;
const inSite = (...args: string[]) => kubectl(['-n', site.namespace, ...args]);
const launch = (workload: string, name?: string) => launchByHand(site.namespace, workload, name ? { name } : {});

/** Each series as the values of these labels. */
async function seriesOf(expr: string, ...names: string[]) {
  const found = await prometheus.query(expr);
  return found.map(({ labels }) => names.map((name) => labels[name]).join(' ')).sort();
}
const firing = () => seriesOf(ALERTS, 'alertname', 'workload');
const runsOf = (workloads: string) => () =>
  seriesOf(`openflow:run_created{workload=~"${workloads}"}`, 'workload', 'trigger', 'state');

async function becomes(read: () => Promise<string[]>, expected: string[]) {
  let last: string[] = [];
  await until(
    site.namespace,
    expected.join(', ') || 'none',
    async () => `${(last = await read())}` === `${expected}`,
  ).catch((error) => {
    throw new Error(`It is: ${last.join(', ')}\n${error.message}`, { cause: error });
  });
}

beforeAll(async () => {
  kueue = await startKueue();
  site = await newSite('alerts');
  // The rules of the later deploy cover both, and so Prometheus keeps its history.
  faulty = await cdk8sSynth(SCENARIOS, alerting, { ...site, faults: true });
  prometheus = await startPrometheus(dataOf('analytics-nfr-prometheus'));
  await deploy(SCENARIOS, alerting, { ...site, faults: false });
  stopStatuses = writePodStatuses(site.namespace, ({ metadata, status }) => {
    const workload = metadata.labels['openflow/workload'];
    if (status.phase === 'Pending' || held.includes(workload)) return 'Running';
    return failing.includes(workload) ? 'Failed' : 'Succeeded';
  });
});
afterAll(() => Promise.all([stopStatuses?.(), prometheus?.stop(), kueue?.stop()]));

test('clean runs, templates, a suspended schedule and runs in a Kueue queue raise no alert, and add no restart', async () => {
  await inSite('patch', 'cronjob', 'resumed', '--patch', '{"spec":{"suspend":false}}');
  await launch('queued');
  held = ['roll'];
  for (const name of ['a', 'b']) await launch('roll', name);
  await becomes(runsOf('roll'), ['roll launch running', 'roll launch running']);
  // Long enough for each alert, if it were going to fire: a tick, alertAfter and startAlertAfter have all passed.
  const waited = `time() - openflow:run_created{state="queued"} > ${START_ALERT_SECONDS + 45}`;
  await becomes(() => seriesOf(waited, 'workload'), ['gated', 'queued']);
  held = [];

  await becomes(runsOf('once|roll'), ['once deploy succeeded', 'roll launch succeeded', 'roll launch succeeded']);
  expect(await runsOf('tick')()).toContain('tick schedule succeeded');
  expect(await seriesOf('openflow:schedule_late_seconds', 'workload')).toEqual(['tick']);
  expect(await seriesOf(`max_over_time(${ALERTS}[1h])`, 'alertname', 'workload')).toEqual([]);
  expect(await prometheus.query('max_over_time(openflow:cluster_restarts[1h])')).toMatchObject([{ value: 0 }]);
});

test('runs of each kind that fail or cannot start, and the schedule that one blocks, each raise their alert', async () => {
  failing = ['failing-once', 'failing-pod', 'tick', 'roll'];
  await documentedApply(faulty);
  failedLaunch = await launch('roll', 'c');
  await launch('stuck-roll');
  await launch('limited-roll');

  await becomes(firing, [
    ...['stuck-once', 'stuck-roll', 'stuck-tick'].map((workload) => `OpenflowRunCannotStart ${workload}`),
    ...['failing-once', 'failing-pod', 'limited-roll', 'roll', 'tick'].map((each) => `OpenflowRunFailed ${each}`),
    'OpenflowScheduleMissed stuck-tick',
  ]);
  const summaries = (await prometheus.api('alerts')).alerts.map(({ annotations }: any) => annotations.summary);
  for (const text of [
    `The run ${failedLaunch} of ${site.namespace}/roll has failed`,
    `The leader of a scheduled run of ${site.namespace}/stuck-tick does not start`,
    `A run of ${site.namespace}/stuck-tick was due`,
  ]) {
    expect(summaries).toContainEqual(expect.stringContaining(text));
  }
});

test("every rule is healthy, and the dashboard's panel shows the runs", async () => {
  const [{ rules }] = (await prometheus.api('rules')).groups;
  expect(rules.filter(({ health }: any) => health !== 'ok')).toEqual([]);

  const { panels } = JSON.parse(Object.values<string>(dataOf('analytics-nfr-dashboard'))[0]!);
  const [{ expr }] = panels.find(({ title }: any) => title === 'Runs by state').targets;
  const counts = (await prometheus.query(expr)).map(({ labels, value }) => [labels.workload, labels.state, value]);
  expect(counts).toEqual(
    expect.arrayContaining([
      ['roll', 'succeeded', 2],
      ['roll', 'failed', 1],
      ['queued', 'queued', 1],
      ['stuck-roll', 'starting', 1],
    ]),
  );
});

test('the alerts stop once the runs start, or are replaced or deleted, and a launch afresh is no restart', async () => {
  failing = [];
  await inSite('create', 'secret', 'generic', 'late', '--from-literal=password=x');
  await inSite('delete', 'jobs,pods', '-l', 'openflow/workload in (failing-once,failing-pod,limited-roll)');
  await inSite('delete', 'job', failedLaunch, '--cascade=foreground');
  expect(await launch('roll', 'c')).toBe(failedLaunch);
  await jobEnds(site.namespace, failedLaunch);

  await becomes(firing, []);
  expect(await runsOf('tick')()).toContain('tick schedule failed');
  expect(await prometheus.query('max_over_time(openflow:cluster_restarts[1h])')).toMatchObject([{ value: 0 }]);
});
