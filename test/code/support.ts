import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { IConstruct } from 'constructs';
import { mainOf, synth } from '../support/sample';

const scratch = mkdtempSync(join(tmpdir(), 'code-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A new directory with these files. */
export function repo(files: Record<string, string | Buffer> = {}): string {
  const root = mkdtempSync(join(scratch, 'repo-'));
  for (const [path, content] of Object.entries(files)) write(join(root, path), content);
  return root;
}

function write(path: string, content: string | Buffer): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

const fieldOf = (pod: any, fieldPath: string): string => pod.metadata.annotations?.[fieldPath.split("'")[1]!] ?? '';

/** The carried files of a pod by path, as the kubelet would mount them. */
export function filesOf(workload: IConstruct, pod: any): Record<string, string> {
  const data = synth(workload).find(({ kind }) => kind === 'ConfigMap')?.data;
  const entries = mainOf(pod).volumeMounts.flatMap(({ name, mountPath }: any) => {
    const { configMap, downwardAPI } = pod.spec.volumes.find((volume: any) => volume.name === name);
    return ((configMap ?? downwardAPI)?.items ?? []).map(({ path, key, fieldRef }: any) => [
      `${mountPath}/${path}`,
      key ? data[key] : fieldOf(pod, fieldRef.fieldPath),
    ]);
  });
  return Object.fromEntries(entries);
}

/** The driver and the executors' template, however the workload is run. */
export function podsOf(workload: IConstruct): any[] {
  const { spec } = synth(workload).find(({ kind }) => ['Job', 'CronJob', 'StatefulSet'].includes(kind));
  const driver = (spec.jobTemplate?.spec ?? spec).template;
  const executor = filesOf(workload, driver)['/opt/spark/pod-template/executor-pod.json'];
  return executor ? [driver, JSON.parse(executor)] : [driver];
}

/**
 * Lays a pod's files out below a directory. Each call of the result starts its command as a plain process,
 * with a shell script in place of the image's entrypoint.
 */
export function container(workload: IConstruct, pod: any, entrypoint: string) {
  const root = repo();
  const moved = (text: string) =>
    text.replace(/\/opt\/(openflow|spark|entrypoint)|\/dev\/termination-log|\/var\/data/g, (path) => root + path);
  const { command, args = [], env: variables = [], volumeMounts } = mainOf(pod);
  for (const { mountPath } of volumeMounts) mkdirSync(root + mountPath, { recursive: true });
  mkdirSync(`${root}/dev`);
  for (const [path, text] of Object.entries(filesOf(workload, pod))) write(root + path, moved(text));
  const annotations = Object.keys(pod.metadata.annotations ?? {}).map((key) => `${key}=""\n`);
  write(`${root}/opt/openflow/annotations/all`, annotations.join(''));
  writeFileSync(`${root}/opt/entrypoint.sh`, `#!/bin/bash\n${entrypoint}\n`, { mode: 0o755 });

  return (ofImage: Record<string, string> = {}) => {
    const env: Record<string, string> = {};
    const expand = (text: string) =>
      moved(text).replace(/\$\$|\$\(([^)]*)\)/g, (whole, name) => (name === undefined ? '$' : (env[name] ?? whole)));
    for (const { name, value = '', valueFrom } of variables) {
      const path = valueFrom?.fieldRef?.fieldPath;
      env[name] = !path ? expand(value) : path === 'status.podIP' ? '127.0.0.1' : fieldOf(pod, path) || 'pod';
    }
    const [program, ...words] = [...command, ...args].map(expand);
    const { status, stdout, stderr } = spawnSync(program!, words, {
      cwd: root,
      env: { PATH: process.env.PATH, HOME: '/nonexistent', ...ofImage, ...env },
      encoding: 'utf8',
      timeout: 240_000,
    });
    return { status, stdout: stdout.replaceAll(root, ''), stderr: stderr.replaceAll(root, '') };
  };
}
