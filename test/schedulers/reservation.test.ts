import { ApiObject, JsonPatch, Size } from 'cdk8s';
import { Volcano, YuniKorn } from 'cdk8s-openflow';
import fc from 'fast-check';
import { driverOf, expectFinding, findingsOf, JAR, newJob, only, PYTHON } from '../support/sample';
import { baselineCluster } from './ways';

const maybe = <T>(values: fc.Arbitrary<T>) => fc.option(values, { nil: undefined });
const between = (min: number, max: number) => fc.integer({ min, max });
const extras = fc.array(fc.record({ cpu: between(1, 6000), memory: between(1, 20_000) }), { maxLength: 2 });
const role = fc.record({
  ...{ cores: between(1, 8), millis: maybe(between(1, 4000)), heap: between(450, 30_000) },
  ...{ overhead: maybe(between(12_000, 20_000)), percent: maybe(between(1, 35)), gpus: maybe(between(1, 4)) },
  ...{ sidecars: extras, inits: extras, plain: extras },
});
const jobs = fc.record({
  ...{
    python: fc.boolean(),
    driver: role,
    executor: role,
    offHeap: maybe(between(1, 9000)),
    pyspark: maybe(between(1, 9000)),
  },
  ...{
    count: maybe(between(1, 30)),
    dynamic: maybe(fc.record({ min: maybe(between(0, 9)), initial: maybe(between(0, 12)) })),
  },
});
type Case = typeof jobs extends fc.Arbitrary<infer T> ? T : never;

function propsOf({ python, driver, executor, offHeap, pyspark, count, dynamic }: Case) {
  const size = (mebibytes?: number) => (mebibytes === undefined ? undefined : Size.mebibytes(mebibytes));
  const containers = (prefix: string, sizes: Case['driver']['inits']) =>
    sizes.map(({ cpu, memory }, index) => ({
      name: prefix + index,
      image: 'x',
      resources: { requests: { cpu: `${cpu}m` }, limits: { memory: `${memory}Mi` } },
    }));
  const roleOf = (r: Case['driver']) => ({
    ...{ cores: r.cores, cpuRequest: r.millis && r.millis / 1000, memory: size(r.heap) },
    ...{ memoryOverhead: size(r.overhead), memoryOverheadFactor: r.percent && r.percent / 100 },
    resources: r.gpus ? { gpu: { amount: r.gpus, vendor: 'nvidia.com' } } : undefined,
    ...{ sidecars: containers('side', r.sidecars), initContainers: containers('init', r.inits) },
    overlay: { spec: { containers: containers('plain', r.plain) } },
  });
  const scaling = { count, dynamicAllocation: dynamic && { ...dynamic, max: 50 } };
  return {
    main: python ? PYTHON : JAR,
    driver: roleOf(driver),
    executors: {
      ...roleOf(executor),
      ...scaling,
      offHeapMemory: size(offHeap),
      pysparkMemory: size(python ? pyspark : undefined),
    },
  };
}

/** [millicores, MiB, GPUs] of one pod, from Spark's arithmetic and Kubernetes' rules, with none of the library's code. */
function requestsOf(job: Case, which: 'driver' | 'executor'): number[] {
  const r = job[which];
  const factor = r.percent ? r.percent / 100 : job.python ? 0.4 : 0.1;
  const beyond = which === 'executor' ? (job.offHeap ?? 0) + (job.python ? (job.pyspark ?? 0) : 0) : 0;
  const own = {
    cpu: r.millis ?? r.cores * 1000,
    memory: r.heap + (r.overhead ?? Math.max(384, Math.trunc(factor * r.heap))) + beyond,
  };
  const pod = (resource: 'cpu' | 'memory') => {
    const sum = (sizes: (typeof own)[]) => sizes.reduce((total, each) => total + each[resource], 0);
    return sum(r.sidecars) + Math.max(own[resource] + sum(r.plain), ...r.inits.map((init) => init[resource]));
  };
  return [pod('cpu'), pod('memory'), r.gpus ?? 0];
}

const initialOf = ({ count, dynamic }: Case) =>
  dynamic ? Math.max(count ?? 0, dynamic.min ?? 0, dynamic.initial ?? 0) : (count ?? 2);

function amountsOf({ cpu, memory, 'nvidia.com/gpu': gpus = '0', ...others }: Record<string, string>): number[] {
  expect(others).toEqual({});
  const scale = { Mi: 1, Gi: 1024, Ti: 1024 ** 2 }[memory!.slice(-2)]!;
  return [cpu!.endsWith('m') ? parseInt(cpu!) : Number(cpu) * 1000, parseInt(memory!) * scale, Number(gpus)];
}

test("a PodGroup equals the sum of the pods' requests", () => {
  fc.assert(
    fc.property(jobs, (job) => {
      const { minResources } = only(newJob(propsOf(job)).with(new Volcano({ queue: 'q' })), 'PodGroup').spec;
      const executor = requestsOf(job, 'executor');
      expect(amountsOf(minResources)).toEqual(
        requestsOf(job, 'driver').map((amount, index) => amount + initialOf(job) * executor[index]!),
      );
    }),
    { seed: 7, numRuns: 150 },
  );
});

test("each task group equals its pods' requests and count", () => {
  fc.assert(
    fc.property(jobs, (job) => {
      const { annotations } = driverOf(newJob(propsOf(job)).with(new YuniKorn({ queue: 'root.q' }))).metadata;
      const groups = JSON.parse(annotations['yunikorn.apache.org/task-groups']);
      const workers = initialOf(job) > 0 ? [['worker', initialOf(job), requestsOf(job, 'executor')]] : [];
      expect(groups.map((group: any) => [group.name, group.minMember, amountsOf(group.minResource)])).toEqual([
        ['leader', 1, requestsOf(job, 'driver')],
        ...workers,
      ]);
    }),
    { seed: 8, numRuns: 150 },
  );
});

describe.each([
  ['Volcano', () => new Volcano({ queue: 'q' })],
  ['YuniKorn', () => new YuniKorn({ queue: 'root.q' })],
])('under %s, what comes too late for the reservation is caught:', (_, mixin) => {
  test('a patch', () => {
    const job = newJob({}, baselineCluster());
    job.with(mixin());
    job.addExecutorPatch(
      JsonPatch.add('/spec/containers/-', {
        name: 'x',
        image: 'x',
        securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } },
        resources: { requests: { cpu: '1' } },
      }),
    );
    expectFinding(job, 'reservation-mismatch', 'of cpu');
  });

  test("a LimitRange's default", () => {
    const cluster = baselineCluster({ limitRange: { defaultRequest: { cpu: 0.1 } } });
    expectFinding(
      newJob({ sidecars: [{ name: 's', image: 's' }] }, cluster).with(mixin()),
      'reservation-mismatch',
      '00m of cpu',
    );
  });

  test("a RuntimeClass's overhead, until the pod states it", () => {
    const job = (props: object) => {
      const created = newJob({ runtimeClassName: 'kata', ...props }, baselineCluster());
      new ApiObject(created, 'Kata', {
        apiVersion: 'node.k8s.io/v1',
        kind: 'RuntimeClass',
        metadata: { name: 'kata' },
        overhead: { podFixed: { cpu: '250m' } },
      });
      return created.with(mixin());
    };
    expectFinding(job({}), 'reservation-mismatch');
    expect(findingsOf(job({ overlay: { spec: { overhead: { cpu: '250m' } } } }))).toEqual([]);
  });
});
