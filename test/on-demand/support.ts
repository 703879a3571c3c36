import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ScheduledSparkJob, SparkJobTemplate } from 'cdk8s-openflow';
import type { ScheduledSparkJobProps, SparkJobTemplateProps } from 'cdk8s-openflow';
import type { IConstruct } from 'constructs';
import { mainOf, newCluster, only, PYTHON } from '../support/sample';

export const newTemplate = (props: Partial<SparkJobTemplateProps> = {}, cluster = newCluster()) =>
  new SparkJobTemplate(cluster, 'Rollup', { main: PYTHON, ...props });

export const newSchedule = (props: Partial<ScheduledSparkJobProps> = {}, cluster = newCluster()) =>
  new ScheduledSparkJob(cluster, 'Rollup', { main: PYTHON, schedule: '30 2 * * *', ...props });

export const jobOf = (workload: IConstruct): any => only(workload, 'CronJob').spec.jobTemplate;
export const schemaOf = (workload: IConstruct): any =>
  JSON.parse(jobOf(workload).metadata.annotations['openflow/parameters']);

/** The text of a file that travels in the driver's annotations. */
export function carriedFile({ metadata, spec }: any, name: string): string | undefined {
  const item = spec.volumes
    .flatMap((volume: any) => volume.downwardAPI?.items ?? [])
    .find(({ path }: any) => path === name);
  return item && metadata.annotations[/'(.*)'/.exec(item.fieldRef.fieldPath)![1]!];
}

/** One pass over `$(NAME)` and `$$`, as the Kubernetes API reference describes it for `args` and `env`. */
const expand = (text: string, env: Record<string, string>) =>
  text.replace(/\$\$|\$\(([^)]*)\)/g, (whole, name) => (name === undefined ? '$' : (env[name] ?? whole)));

/** Runs a driver's start script in bash, and returns what Spark would have been started with. */
export function startDriver(
  workload: IConstruct,
  given: Record<string, string> = {},
  { jobName = 'by-hand', sparkHome = '/opt/spark', answers = [] as (object | number)[] } = {},
) {
  const pod = jobOf(workload).spec.template;
  for (const [name, value] of Object.entries(given)) pod.metadata.annotations[`parameters.openflow/${name}`] = value;
  pod.metadata.labels['batch.kubernetes.io/job-name'] = jobName;
  const env: Record<string, string> = {};
  for (const { name, value = '', valueFrom } of mainOf(pod).env) {
    const [, kind, key] = /^metadata\.(\w+)\['(.*)'\]$/.exec(valueFrom?.fieldRef?.fieldPath ?? '') ?? [];
    env[name] = kind ? (pod.metadata[kind][key!] ?? '') : expand(value, env);
  }

  const dir = mkdtempSync(join(tmpdir(), 'start-'));
  try {
    const annotations = Object.entries(pod.metadata.annotations).map(([key, text]) => `${key}=${JSON.stringify(text)}`);
    const script = carriedFile(pod, 'start-driver.sh')!
      .replace(
        /\/opt\/openflow\/(annotations|start)\/|\/dev\/(shm\/|(?=termination-log))|\/var\/run\/secrets\/kubernetes.io\/serviceaccount/g,
        `${dir}/`,
      )
      .replaceAll('/opt/spark', sparkHome);
    const files = {
      all: annotations.sort().join('\n'),
      'start.sh': script,
      'ScheduledTime.java': carriedFile(pod, 'ScheduledTime.java') ?? '',
      'termination-log': '',
      token: 'token',
      namespace: 'team',
      // Stands in for the API server: each call takes the next answer, or fails with it if it is a status.
      answers: answers.map((answer) => `${JSON.stringify(answer)}\n`).join(''),
      calls: '',
      wget: `#!/bin/bash\necho "\${@: -1}" >>calls\nanswer=$(sed -n "$(wc -l <calls)p" answers)\n[[ $answer == {* ]] && echo "$answer" || { echo ERROR \${answer:-404} >&2; exit 8; }`,
      sleep: '#!/bin/bash',
      'print.js': 'console.log(JSON.stringify({ args: process.argv.slice(2), env: process.env }))',
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text, { mode: 0o700 });
    const args = mainOf(pod).args.map((arg: string) => expand(arg, env));
    const { status, stdout, stderr } = spawnSync('bash', ['start.sh', process.execPath, 'print.js', ...args], {
      cwd: dir,
      env: { ...env, PATH: `${dir}:${process.env.PATH}` },
      encoding: 'utf8',
    });
    const message = readFileSync(join(dir, 'termination-log'), 'utf8');
    const calls = readFileSync(join(dir, 'calls'), 'utf8').split('\n').slice(0, -1);
    return { status, stderr, message, calls, ...(stdout && JSON.parse(stdout)) };
  } finally {
    rmSync(dir, { recursive: true });
  }
}
