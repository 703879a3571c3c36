/**
 * @needs node spark-4.1
 */
import { join } from 'node:path';
import { getJson, kubectl, scratchDir, sparkHome } from '../rig';
import { run } from '../rig/command';
import { deploy, newSite, objectOf } from '../support/deploy';
import { callsOf, jobEnds, pods, until } from '../support/observe';
import { connect, history } from './scenarios';

const SCENARIOS = require.resolve('./scenarios');

/** A Service's address, once a ready pod is behind it. */
async function addressOf(namespace: string, service: string): Promise<string> {
  await until(namespace, `${service} to be ready`, async () => {
    const { items } = await getJson(['endpointslices', '-n', namespace, '-l', `kubernetes.io/service-name=${service}`]);
    return items[0]?.endpoints?.[0]?.conditions.ready;
  });
  const { spec } = await getJson(['service', '-n', namespace, service]);
  return `${spec.clusterIP}:${spec.ports[0].port}`;
}

test("a real Connect client gets a query's result through the Service", async () => {
  const site = await newSite('connect');
  const { namespace } = site;
  await deploy(SCENARIOS, connect, site);
  const address = await addressOf(namespace, 'sql-connect');

  const jars = `${sparkHome('4.1')}/jars`;
  const { stdout } = await run(
    'java',
    [
      ...[
        '-XX:TieredStopAtLevel=1',
        '--add-opens=java.base/java.nio=ALL-UNNAMED',
        '-cp',
        `${jars}/connect-repl/*:${jars}/*`,
      ],
      ...[join(__dirname, '../jobs/ConnectClient.java'), `sc://${address}`, 'SELECT sum(id * id) FROM range(1, 1001)'],
    ],
    { cwd: scratchDir('client') },
  );

  expect(stdout).toContain(`RESULT ${(1000 * 1001 * 2001) / 6}`);
  expect((await callsOf(namespace, 'analytics-spark')).denied).toEqual([]);
  await kubectl(['delete', 'statefulset', '-n', namespace, 'sql']);
});

test('the history server lists a finished job that was told nothing about it', async () => {
  const site = await newSite('history');
  const { namespace } = site;
  const chart = await deploy(SCENARIOS, history, site);
  await jobEnds(namespace, objectOf(chart, 'Job').metadata.name);
  const [driver] = await pods(namespace, 'openflow/workload=counted');
  const address = await addressOf(namespace, 'history');

  const listed = await until(namespace, 'a completed application', async () => {
    const applications: any = await (await fetch(`http://${address}/api/v1/applications?status=completed`)).json();
    return applications.length > 0 && applications;
  });

  expect(listed).toMatchObject([{ id: `spark-${driver.metadata.uid}`, name: 'counted' }]);
  await kubectl(['delete', 'statefulset', '-n', namespace, 'history']);
});
