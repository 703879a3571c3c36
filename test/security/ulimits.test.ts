import { Size } from 'cdk8s';
import { DeployMode, NodeLimits, Shortfall, SubmitProfile, UlimitRuntimeClass, Ulimits } from 'cdk8s-openflow';
import { parse } from 'yaml';
import { expectFinding, findingsOf, mainOf, newCluster, newJob, only, podOf, ROLES } from '../support/sample';

const targetsOf = (pod: any) => mainOf(pod).command[2].match(/^reach \S+ \w \w+$/gm);

describe.each(ROLES)('the %s', (role) => {
  test('has the launcher before the entrypoint by default, and not when it is turned off', () => {
    const pod = podOf(newJob(), role);
    expect(mainOf(pod).command.slice(3)).toEqual(['openflow-launcher', '/opt/entrypoint.sh']);
    expect(targetsOf(pod)).toEqual(['reach open-files n 65536']);
    const without = podOf(newJob({ ulimits: new Ulimits({ launcher: false }) }), role);
    expect(JSON.stringify(without)).not.toContain('openflow-launcher');
  });

  test('keeps a command of its own behind the launcher', () => {
    const job = newJob({ [role]: { overlay: { container: { command: ['/start', '$(X)'] } } } });
    expect(mainOf(podOf(job, role)).command.slice(4)).toEqual(['/start', '$(X)']);
  });

  test("has the workload's targets over the cluster's, one by one", () => {
    const cluster = newCluster({ ulimits: new Ulimits({ openFiles: 4096, processes: 500 }) });
    const job = newJob({ ulimits: new Ulimits({ openFiles: 8192, lockedMemory: Size.mebibytes(1) }) }, cluster);
    expect(targetsOf(podOf(job, role))).toEqual([
      'reach open-files n 8192',
      'reach processes u 500',
      'reach locked-memory-kib l 1024',
    ]);
  });

  test("names its RuntimeClass, and its own container in the NRI plugin's annotation", () => {
    const job = newJob({ ulimits: new Ulimits({ runtimeClass: 'roomy', nri: true, coreFiles: 'unlimited' }) });
    const pod = podOf(job, role);
    expect(pod.spec.runtimeClassName).toBe('roomy');
    const annotation = pod.metadata.annotations[`ulimits.noderesource.dev/container.${mainOf(pod).name}`];
    expect(parse(annotation, { intAsBigInt: true }).map((each: any) => Object.values(each).join(' '))).toEqual([
      'RLIMIT_NOFILE 1048576 1048576',
      'RLIMIT_CORE 18446744073709551615 18446744073709551615',
    ]);
  });
});

test("a client's pod, whose command is not known, gets no launcher", () => {
  const { data } = only(new SubmitProfile(newCluster(), 'Notebook', { deployMode: DeployMode.CLIENT }), 'ConfigMap');
  const withLauncher = Object.keys(data).filter((name) => data[name].includes('openflow-launcher'));
  expect(withLauncher).toEqual(['executor-pod.json']);
});

test('many cores and partitions draw a warning, whose fix silences it', () => {
  const wide = { executors: { cores: 16 }, conf: { 'spark.sql.shuffle.partitions': 8000 } };
  expectFinding(newJob(wide), 'open-files-too-low', '16 cores and 8000', '129024', 'openFiles: 131072');
  expect(findingsOf(newJob({ ...wide, ulimits: new Ulimits({ openFiles: 131072 }) }))).toEqual([]);
});

test('a target above its RuntimeClass is an error', () => {
  const cluster = newCluster();
  const runtimeClass = new UlimitRuntimeClass(cluster, 'Roomy', { openFiles: 4096, nodeSelector: { pool: 'big' } });
  expectFinding(newJob({ ulimits: new Ulimits({ runtimeClass }) }, cluster), 'ulimit-unreachable', '65536', '4096');
});

test('a RuntimeClass selects its nodes, and has the handler of its containerd settings', () => {
  const runtimeClass = new UlimitRuntimeClass(newCluster(), 'Roomy', { name: 'roomy', nodeSelector: { pool: 'big' } });
  const manifest = only(runtimeClass, 'RuntimeClass');
  expect(manifest).toMatchObject({ handler: 'roomy', scheduling: { nodeSelector: { pool: 'big' } } });
  expect(manifest.metadata.namespace).toBeUndefined();
  expect(runtimeClass.containerd({ configVersion: 2 }).config).toContain(
    '[plugins."io.containerd.grpc.v1.cri".containerd.runtimes.roomy]',
  );
});

test.each([
  [{ openFiles: 0 }, 'invalid-prop', 'openFiles'],
  [{ openFiles: 'unlimited' }, 'invalid-prop', 'whole number'],
  [{ openfiles: 1 }, 'invalid-prop', 'Did you mean openFiles'],
  [{ runtimeClass: 'a"; id' }, 'invalid-prop', 'runtimeClass'],
  [{ launcher: false, onShortfall: Shortfall.FAIL }, 'conflicting-settings', 'onShortfall'],
  [{ launcher: false, processes: 9 }, 'conflicting-settings', 'processes'],
])('%j is refused', (options, id, phrase) => {
  expectFinding(newJob({ ulimits: new Ulimits(options as any) }), id, phrase);
});

test("under a cluster's launcher: false, a workload's options are not dropped; its own drops only the cluster's", () => {
  const [off, strict] = [new Ulimits({ launcher: false }), new Ulimits({ onShortfall: Shortfall.FAIL })];
  expectFinding(newJob({ ulimits: strict }, newCluster({ ulimits: off })), 'conflicting-settings', 'onShortfall');
  expect(findingsOf(newJob({ ulimits: off }, newCluster({ ulimits: strict })))).toEqual([]);
});

test("settings for another limit do not lower a usual node's open files", () => {
  expect(new NodeLimits({ lockedMemory: 'unlimited' }).crio()).toContain('"nofile=1048576:1048576"');
});

describe('node settings', () => {
  const limits = new NodeLimits({ openFiles: 1048576, lockedMemory: 'unlimited', coreFiles: Size.kibibytes(2) });

  test('for CRI-O are name=soft:hard, in bytes, with -1 for unlimited', () => {
    expect(limits.crio()).toContain('default_ulimits = ["nofile=1048576:1048576", "memlock=-1:-1", "core=2048:2048"]');
  });

  test("for EKS are a NodeConfig with the runtime spec's rlimits", () => {
    const { kind, spec } = parse(limits.eks());
    expect([kind, spec.containerd.baseRuntimeSpec.process.rlimits[0]]).toEqual([
      'NodeConfig',
      { type: 'RLIMIT_NOFILE', soft: 1048576, hard: 1048576 },
    ]);
  });

  test('for Bottlerocket are one table for each limit', () => {
    expect(limits.bottlerocket()).toContain(
      '[settings.oci-defaults.resource-limits.max-locked-memory]\nsoft-limit = "unlimited"\nhard-limit = "unlimited"\n',
    );
  });

  test('keep a path as text, and refuse a handler that is no name', () => {
    const { command, config } = limits.containerd({ handler: 'roomy', baseSpecPath: `/a 'b" $c` });
    expect(command).toContain(`>'/a '\\''b" $c'`);
    expect(config).toContain(`base_runtime_spec = "/a 'b\\" $c"`);
    expect(() => limits.containerd({ handler: 'a]' })).toThrow(/handler is "a]".*DNS label/);
  });
});
