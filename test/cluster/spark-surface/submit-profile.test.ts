/**
 * @needs node spark-4.1 spark-3.5
 */
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { DeployMode } from 'cdk8s-openflow';
import { images } from '../rig';
import { deploy, newSite, ROOT } from '../support/deploy';
import { callsOf, jobEnds, pods } from '../support/observe';
import { readTotals, writeOrders } from '../support/orders';
import { submitted } from './scenarios';

test.each([
  [DeployMode.CLUSTER, images.spark41],
  [DeployMode.CLUSTER, images.spark35],
  [DeployMode.CLIENT, images.spark41],
])(
  "spark-submit runs a job from the profile in %s mode on %s, under the submitter's account",
  async (deployMode, image) => {
    const site = await newSite('submit');
    const { namespace, data } = site;
    const expected = writeOrders(data);
    copyFileSync(join(ROOT, 'examples/jobs/rollup.py'), join(data, 'rollup.py'));

    await deploy(require.resolve('./scenarios'), submitted, { ...site, deployMode, image });
    await jobEnds(namespace, 'submitter');

    expect(await readTotals(join(data, 'totals'))).toEqual(expected);
    const submitter = await callsOf(
      namespace,
      deployMode === DeployMode.CLIENT ? 'analytics-spark' : 'adhoc-submitter',
    );
    expect(submitter.denied).toEqual([]);
    expect(submitter.made).toContain('create pods');
    if (deployMode === DeployMode.CLIENT) return;
    const [driver] = await pods(namespace, 'spark-role=driver');
    expect(driver).toMatchObject({ status: { phase: 'Succeeded' }, spec: { serviceAccountName: 'analytics-spark' } });
    expect(driver.spec.containers[0].securityContext.readOnlyRootFilesystem).toBe(true);
    expect((await callsOf(namespace, 'analytics-spark')).denied).toEqual([]);
  },
);
