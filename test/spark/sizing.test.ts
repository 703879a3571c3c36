import { JsonPatch, Size } from 'cdk8s';
import { Main } from 'cdk8s-openflow';
import { expectFinding, findingsOf, JAR, mainOf, newJob, podOf, propertiesOf, PYTHON, ROLES } from '../support/sample';

const [Mi, Gi] = [Size.mebibytes, Size.gibibytes];

describe.each(ROLES)('%s', (role) => {
  const key = role === 'driver' ? 'driver' : 'executor';
  const resources = (props: object) => mainOf(podOf(newJob(props), role)).resources;

  // As Spark's BasicDriverFeatureStep and BasicExecutorFeatureStep compute them.
  test.each([
    ['JVM', 1, 1408, JAR],
    ['JVM', 4, 4505, JAR],
    ['JVM', 8, 9011, JAR],
    ['Python', 1, 1433, PYTHON],
    ['Python', 4, 5734, PYTHON],
    ['R', 4, 5734, Main.r('local:///job.R')],
  ])('%s with a heap of %dg is a pod of %d MiB', (_, heap, total, main) => {
    const memory = `${total}Mi`;
    expect(resources({ main, [role]: { memory: Gi(heap) } })).toEqual({
      requests: { cpu: '1', memory },
      limits: { memory },
    });
  });

  test("an overhead outranks the role's factor, which outranks the shared one", () => {
    const conf = { 'spark.kubernetes.memoryOverheadFactor': 0.5 };
    const sized = (more: object) => resources({ conf, [role]: { memory: Mi(4000), ...more } }).limits.memory;
    expect(sized({})).toBe('6000Mi');
    expect(sized({ memoryOverheadFactor: 0.25 })).toBe('5000Mi');
    expect(sized({ memoryOverheadFactor: 0.25, memoryOverhead: Mi(3000) })).toBe('7000Mi');
  });

  test('off-heap and PySpark memory count for executors alone', () => {
    const props = { main: PYTHON, executors: { offHeapMemory: Gi(1), pysparkMemory: Gi(2) } };
    expect(resources(props).limits.memory).toBe(role === 'driver' ? '1433Mi' : '4505Mi');
  });

  test.each(['2048', '2g', '2GB', '2097152k'])('a raw heap of %s is written as the JVM takes it', (heap) => {
    expect(propertiesOf(newJob({ conf: { [`spark.${key}.memory`]: heap } }))[`spark.${key}.memory`]).toBe('2048m');
  });

  test.each([
    ['8Gi', '8192m'],
    ['1.5g', '1536m'],
  ])('a raw heap of %s is refused in favour of %s', (heap, meant) => {
    expectFinding(newJob({ conf: { [`spark.${key}.memory`]: heap } }), 'invalid-property', meant);
  });

  test('450 MiB is the smallest heap', () => {
    expect(findingsOf(newJob({ [role]: { memory: Mi(450) } }))).toEqual([]);
    expectFinding(newJob({ [role]: { memory: Mi(449) } }), 'heap-too-small', `${role}.memory`);
  });

  test('the request falls back to the cores, and may not pass the limit', () => {
    expect(resources({ [role]: { cores: 4, cpuRequest: 0.5 } }).requests.cpu).toBe('500m');
    expectFinding(newJob({ [role]: { cpuLimit: 0.6 } }), 'request-above-limit', '600m', 'cpuRequest');
  });

  test('-Xmx among the JVM options is refused', () => {
    expectFinding(newJob({ [role]: { javaOptions: ['-Xmx4g'] } }), 'invalid-property', '-Xmx');
  });
});

test('off-heap memory without a unit counts bytes, which is caught', () => {
  const conf = { 'spark.memory.offHeap.enabled': true, 'spark.memory.offHeap.size': 2048 };
  expectFinding(newJob({ conf }), 'invalid-property', 'bytes');
});

test("a patch that shrinks the driver's pod below its heap is caught", () => {
  const job = newJob({ driver: { memory: Gi(8) } });
  job.addJsonPatch(JsonPatch.replace('/spec/template/spec/containers/0/resources', { limits: { memory: '8192M' } }));
  expectFinding(job, 'pod-smaller-than-heap', '8192M');
});

test.each([
  [{ resources: { limits: { memory: '9Gi' } } }, 'resources.limits.memory'],
  [{ image: 'other:1' }, 'image'],
  [{ args: ['x'] }, 'args'],
])('an executor overlay of %j would be lost, and so is refused', (container, field) => {
  expectFinding(newJob({ executors: { overlay: { container } } }), 'overwritten-by-spark', field);
});
