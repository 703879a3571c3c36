import type { ServiceSpec } from 'kubernetes-types/core/v1';
import { nearest } from '../core/findings/suggest';
import type { Deployed } from './resource';

type Deployment = ReadonlyMap<string, Deployed>;

/** The children that stand for their construct, in the order in which they are tried. */
const MAIN_CHILDREN = ['', '/Resource', '/Namespace', '/LeaderAccount', '/Files', '/Default/Files'];

export function objectAt(deployment: Deployment, path: string): Deployed {
  const found = MAIN_CHILDREN.map((child) => deployment.get(path + child)).find(Boolean);
  if (found) return found;
  const paths = [...deployment.keys()].map((each) => each.replace(/\/Resource$/, ''));
  const meant = nearest(path, paths, 12);
  throw new Error(
    `No object has the construct path "${path}". Fix: ${meant ? `Did you mean ${meant}?` : "Start it with the chart's id."}`,
  );
}

/** The Service at or below a path that has the named port, with the port's number. */
export function servicePort(deployment: Deployment, path: string, portName: string | undefined): [Deployed, number] {
  const ports = [...deployment]
    .filter(([each, { manifest }]) => manifest.kind === 'Service' && `${each}/`.startsWith(`${path}/`))
    .flatMap(([, service]) =>
      ((service.manifest.spec as ServiceSpec).ports ?? []).map((port) => ({ service, ...port })),
    );
  const matching = ports.filter(({ name }) => portName === undefined || name === portName);
  // A port that two Services share is meant as the one with an address of its own.
  const found =
    matching.find(({ service }) => (service.manifest.spec as ServiceSpec).clusterIP !== 'None') ?? matching[0];
  if (found && matching.every(({ name }) => name === found.name)) return [found.service, found.port];
  const names = [...new Set(ports.map(({ name }) => name))].join(', ');
  if (ports.length === 0)
    throw new Error(`There is no Service at "${path}". Fix: Check the path, or set ui: { service: true }.`);
  throw new Error(`"${path}" has the ports ${names}. Fix: Name one of them.`);
}
