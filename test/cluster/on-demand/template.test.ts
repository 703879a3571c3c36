/**
 * @needs control-plane
 */
import { newSchedule, newTemplate } from '../../on-demand/support';
import { newCluster, synth } from '../../support/sample';
import { apply, getJson, kubectl } from '../rig';
import { until } from '../support/observe';
import { launchByHand } from './by-hand';

const jobsIn = async (namespace: string): Promise<any[]> => (await getJson(['jobs', '-n', namespace])).items;

test('a resumed template starts nothing, and a history limit removes no launched run', async () => {
  const [resumed, scheduled] = ['resumed', 'scheduled'].map((name) => `${name}-${Date.now().toString(36)}`) as [
    string,
    string,
  ];
  await apply(synth(newTemplate({}, newCluster({ namespace: resumed }))));
  await kubectl(['patch', 'cronjob', '-n', resumed, 'rollup', '-p', '{"spec":{"suspend":false}}']);
  const props = { schedule: '* * * * *', failedRunsKept: 0 };
  await apply(synth(newSchedule(props, newCluster({ namespace: scheduled }))));
  const launched = await launchByHand(scheduled, 'rollup', {});

  // A scheduled run shows that the controller has been through its CronJobs.
  const due = await until(scheduled, 'a scheduled run', async () =>
    (await jobsIn(scheduled)).find(({ metadata }) => metadata.ownerReferences),
  );
  expect(await jobsIn(resumed)).toEqual([]);

  for (const name of [launched, due.metadata.name]) {
    await kubectl(['patch', 'job', '-n', scheduled, name, '-p', '{"spec":{"activeDeadlineSeconds":1}}']);
  }
  // Without a kubelet, nothing else ends their pods.
  await until(scheduled, 'the failed scheduled run to be removed', async () => {
    await kubectl(['delete', 'pods', '-n', scheduled, '--all', '--force']);
    const jobs = await jobsIn(scheduled);
    const hasFailed = ({ status }: any) => status.conditions?.some(({ type }: any) => type === 'Failed');
    return !jobs.some(({ metadata }) => metadata.uid === due.metadata.uid) && jobs.some(hasFailed);
  });
  expect((await jobsIn(scheduled)).map(({ metadata }) => metadata.name)).toContain(launched);
});
