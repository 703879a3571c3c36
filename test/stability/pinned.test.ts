import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'cdk8s';
import { ChartDeployment } from 'cdk8s-openflow/pulumi';
import { namesOf, underMocks, valueOf } from '../pulumi/mocks';
import { PROGRAMS } from './programs';

jest.setTimeout(60_000);
jest.spyOn(console, 'warn').mockImplementation();

/** What a deployed object is known by, and the values whose change would restart it or start its work again. */
function identityOf({ kind, metadata, spec, data, roleRef }: any): string {
  const template = (spec?.jobTemplate?.spec ?? spec)?.template;
  const texts = Object.values(data ?? {}).join('\n');
  const facts = {
    selector: spec?.selector ?? spec?.podSelector,
    role: roleRef?.name,
    run: (template ?? { metadata }).metadata.labels?.['openflow/run'],
    flinkJob: /job-id: "(\w+)"/.exec(texts)?.[1],
    flinkStorage: /high-availability\.cluster-id: "(.+)"/.exec(texts)?.[1],
    mr3Master: /MR3_APPLICATION_ID_TIMESTAMP=\W*(\d+)/.exec(texts)?.[1],
  };
  const known = Object.entries(facts).flatMap(([name, value]) => (value ? ` ${name}=${JSON.stringify(value)}` : []));
  return `${kind} ${metadata.namespace ?? '-'}/${metadata.name}${known.join('')}`;
}

/** Each resource's URN, followed by its aliases. */
async function urnsOf(define: (app: App) => void): Promise<string[][]> {
  let deployment!: ChartDeployment;
  const seen = await underMocks((options) => (deployment = new ChartDeployment('main', { define }, options)));
  const own = await valueOf(deployment.urn);
  const parent = own.slice(0, own.lastIndexOf('::'));
  return [[own], ...seen.map((resource) => namesOf(resource).map((name) => `${parent}$${resource.type}::${name}`))];
}

// These are files and not snapshots, so that `jest -u` cannot accept a change.
function pinned(folder: string, name: string, current: string[]): string[] {
  const file = join(__dirname, folder, `${name}.txt`);
  if (existsSync(file)) return readFileSync(file, 'utf8').trimEnd().split('\n');
  writeFileSync(file, `${current.join('\n')}\n`);
  throw new Error(`${file} was missing, and is now written. Read it, and commit it.`);
}

test.each(Object.keys(PROGRAMS))('an upgrade replaces and reruns nothing of the program "%s"', async (name) => {
  const app = new App();
  PROGRAMS[name]!(app);
  const identities = app.charts.flatMap((chart) => chart.toJson().map(identityOf)).sort();
  const resources = await urnsOf(PROGRAMS[name]!);
  const urns = resources.map(([urn]) => urn!).sort();

  // A stack may hold the URNs of either folder. Each must lead to one resource, and each resource to one of them.
  const lines = pinned('pinned', name, [...identities, ...urns]);
  const claimed = resources.map((candidates) => candidates.find((urn) => lines.includes(urn)));
  expect([...identities, ...claimed.sort()]).toEqual(lines);
  expect(urns).toEqual(pinned('pinned-urns', name, urns));
});
