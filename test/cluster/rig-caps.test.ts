/**
 * Proves that the test node is bounded.
 *
 * @needs node
 */
import { existsSync, readFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { apply, getJson, images, kubectl, waitFor } from './rig';
import { childOf, PODS_CGROUP, readAmount, SUITES_CGROUP } from './rig/cluster/cgroups';
import { NODE_NAME } from './rig/cluster/network';
import { run } from './rig/command';
import { context } from './rig/context';
import removeLeftovers from './rig/leftovers';

const namespace = `rig-caps-${Date.now().toString(36)}`;
const node = context().nodeCgroup!;
const [pods, suites] = [childOf(node, PODS_CGROUP), childOf(node, SUITES_CGROUP)];
const memoryCap = readAmount(node.memory, 'memory.limit_in_bytes');
const processCap = readAmount(node.pids, 'pids.max');

beforeAll(async () => {
  await apply({ apiVersion: 'v1', kind: 'Namespace', metadata: { name: namespace } });
  await kubectl(['wait', '--for=create', 'serviceaccount/default', '-n', namespace]);
});

afterAll(() => kubectl(['delete', 'namespace', namespace, '--wait=false']));

function createPod(name: string, memory: string) {
  const containers = [{ name: 'main', image: images.pause, resources: { requests: { memory } } }];
  return apply({ apiVersion: 'v1', kind: 'Pod', metadata: { namespace, name }, spec: { containers } });
}

const membersOf = (folder: string) => readFileSync(join(folder, 'cgroup.procs'), 'utf8').split('\n').filter(Boolean);

test("the node has at most half of the machine's memory, swap included, and a quarter of its processes", () => {
  expect(memoryCap).toBeLessThanOrEqual(totalmem() / 2);
  const withSwap = 'memory.memsw.limit_in_bytes';
  if (existsSync(join(node.memory, withSwap))) expect(readAmount(node.memory, withSwap)).toBe(memoryCap);
  for (const limit of ['pid_max', 'threads-max']) {
    expect(processCap).toBeLessThanOrEqual(readAmount('/proc/sys/kernel', limit) / 4);
  }
});

test('the API server and etcd are under the caps', () => {
  for (const folder of [node.memory, node.pids]) {
    const names = membersOf(folder).flatMap((pid) => {
      // A short-lived program, such as iptables, may have ended since.
      try {
        return readFileSync(`/proc/${pid}/comm`, 'utf8').trim();
      } catch {
        return [];
      }
    });
    expect(names).toEqual(expect.arrayContaining(['etcd', 'kube-apiserver', 'kubelet', 'containerd']));
  }
});

test('what a suite starts is under the caps, and is the first to be killed', async () => {
  const { stdout } = await run('cat', ['/proc/self/oom_score_adj', '/proc/self/cgroup']);
  expect(stdout).toMatch(/^1000\n/);
  for (const controller of ['memory', 'pids']) {
    expect(stdout).toMatch(new RegExp(`:${controller}:.*/${NODE_NAME}-\\d+/${SUITES_CGROUP}\n`));
  }
});

test("pods and suites together leave a quarter of the processes to the cluster's programs", () => {
  expect(readAmount(pods.pids, 'pids.max')).toBe(Math.floor(processCap / 2));
  expect(readAmount(suites.pids, 'pids.max')).toBe(Math.floor(processCap / 4));
});

test("the allocatable memory is three quarters of the cap, and the pods' cgroup holds them to it", async () => {
  const { memory } = (await getJson(['node', NODE_NAME])).status.allocatable;
  const [, count, unit] = /^(\d+)(|Ki|Mi|Gi)$/.exec(memory)!;
  const allocatable = Number(count) * 1024 ** ['', 'Ki', 'Mi', 'Gi'].indexOf(unit!);
  expect(allocatable / memoryCap).toBeCloseTo(0.75);
  expect(readAmount(pods.memory, 'memory.limit_in_bytes')).toBe(allocatable);
});

test('a pod that fits the machine but not the cap is not scheduled', async () => {
  await createPod('large', String(memoryCap));
  const condition = await waitFor(
    "the scheduler's answer",
    async () => (await getJson(['pod', 'large', '-n', namespace])).status.conditions?.[0],
  );
  expect(condition.message).toContain('Insufficient memory');
});

test('no container runs when the next suite starts, even of a pod that was deleted by force', async () => {
  for (const name of ['kept', 'forced']) await createPod(name, '16Mi');
  await kubectl(['wait', '--for=condition=Ready', 'pod/kept', 'pod/forced', '-n', namespace, '--timeout=2m']);
  await kubectl(['delete', 'pod', 'forced', '-n', namespace, '--force']);
  expect(readAmount(pods.pids, 'pids.current')).toBeGreaterThan(0);

  await removeLeftovers();
  expect(readAmount(pods.pids, 'pids.current')).toBe(0);
  expect((await getJson(['pods', '-n', namespace])).items).toEqual([]);
});
