/**
 * @needs control-plane volcano-apis
 */
import { Size } from 'cdk8s';
import { Checks, PodGroup, Volcano, VolcanoQueue } from 'cdk8s-openflow';
import { WAYS } from '../../schedulers/ways';
import { newChart, newCluster } from '../../support/sample';
import { programPath } from '../rig';
import { run } from '../rig/command';

test.each(['job', 'pod', 'stream'])(
  "the Queues and PodGroups of a %s decode strictly into Volcano's Go types, with nothing lost",
  async (way) => {
    const chart = newChart();
    Checks.of(chart).acknowledge({ id: 'volcano-needs-capacity-plugin', reason: 'Every field is to be decoded.' });
    const amounts = (cpu: number) => ({ cpu, memory: Size.gibibytes(cpu * 4), other: { 'nvidia.com/gpu': cpu } });
    const sizes = { capability: amounts(64), deserved: amounts(32), guarantee: amounts(8) };
    const queue = new VolcanoQueue(new VolcanoQueue(chart, 'Data', sizes), 'Etl', {
      ...sizes,
      weight: 3,
      priority: 7,
      reclaimable: false,
    });
    new PodGroup(chart, 'Own', { queue, minMember: 4, minResources: amounts(2), priorityClassName: 'high' });
    const executors = { cpuRequest: 0.3, resources: { gpu: { amount: 1, vendor: 'nvidia.com' } } };
    WAYS[way]!(newCluster({}, chart), { executors }).with(new Volcano({ queue, priorityClassName: 'high' }));
    const objects = chart.toJson().filter(({ apiVersion }) => apiVersion.includes('volcano'));

    const { stdout } = await run(programPath('decode-volcano'), [], { input: JSON.stringify(objects) });

    expect(objects.map(({ kind }) => kind)).toEqual(['Queue', 'Queue', 'PodGroup', 'PodGroup']);
    expect(JSON.parse(stdout)).toMatchObject(objects);
  },
);
