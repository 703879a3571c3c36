// Real templates on the fake API server, and what its controllers would do with their Jobs.
import { App, Chart } from 'cdk8s';
import {
  Main,
  Parameter,
  ScheduledSparkJob,
  ScheduledTime,
  SparkJobTemplate,
  type SparkJobTemplateProps,
} from 'cdk8s-openflow';
import { launchedName } from '../../lib/core/model/launch-contract';
import { cluster, condition, object } from './status-fakes';

const BASE = { image: 'apache/spark:4.1.2', main: Main.python('local:///job.py') };
export const DAY = Parameter.date('day');
export const COMPLETE = condition('Complete');
export const FAILED = condition('Failed', 'True', { reason: 'BackoffLimitExceeded' });

function cronJobOf(declare: (chart: Chart) => unknown): any {
  const chart = new Chart(new App(), 'chart', { namespace: 'data' });
  declare(chart);
  const manifest = chart.toJson().find(({ kind }) => kind === 'CronJob');
  return object('CronJob', manifest.metadata.name, manifest);
}

/** The template `rollup`. */
export const template = (parameters: unknown[] = [DAY], props: Partial<SparkJobTemplateProps> = {}) =>
  cronJobOf((chart) => new SparkJobTemplate(chart, 'Rollup', { ...BASE, args: parameters.map(String), ...props }));

/** The schedule `rollup`, whose `day` is yesterday in Berlin. */
export function schedule() {
  const args = [`${Parameter.date('day', { default: ScheduledTime.date({ daysBefore: 1 }) })}`];
  const props = { ...BASE, args, schedule: '30 0 * * *', timeZone: 'Europe/Berlin' };
  return cronJobOf((chart) => new ScheduledSparkJob(chart, 'Rollup', props));
}

/** The schedule's Job for 2026-01-31. It was due at 00:30 on 1 February in Berlin, which is still 31 January in UTC. */
export const scheduledJob = (cronJob: any, status: object = {}) =>
  object('Job', `rollup-${Date.parse('2026-01-31T23:30Z') / 60_000}`, {
    ...structuredClone(cronJob.spec.jobTemplate),
    owner: cronJob,
    status,
  });

export const nameFor = (day: string) => launchedName('rollup', { day });
export const dayOf = (job: any): string => job.spec.template.metadata.annotations['parameters.openflow/day'];

export function launchedJob(cronJob: any, day: string, status: object = {}) {
  const { metadata, spec } = structuredClone(cronJob.spec.jobTemplate);
  metadata.labels['openflow/launched'] = 'true';
  spec.template.metadata.annotations['parameters.openflow/day'] = day;
  return object('Job', nameFor(day), { metadata, spec, status });
}

/** It refuses what a `JobLauncher` does not grant, and keeps those requests in `denied`. */
export async function launcherCluster(objects: any[]) {
  const fake = await cluster(objects, 'data');
  const denied: string[] = [];
  const extra = {
    denied,
    /** Called before each request is answered. */
    onRequest: (() => undefined) as (url: URL, method?: string) => unknown,
    forbidden: /(cronjobs|statefulsets|deployments|workloads)$/,
    log: () => fake.changes.map(({ method, name }) => `${method} ${name}`),
    remove: (item: any) => void objects.splice(objects.indexOf(item), 1),
  };
  const both = Object.assign(fake, extra);
  fake.intercept = (url, response, method) => {
    both.onRequest(url, method);
    if (method !== 'PATCH' && !both.forbidden.test(url.pathname)) return false;
    denied.push(`${method} ${url.pathname}`);
    return response.writeHead(403).end('{}');
  };
  return both;
}
