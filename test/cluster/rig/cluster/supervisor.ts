// The process that owns the cluster's programs. On the node tier it runs inside the node's namespaces.
// It prints the API server's URL when the cluster is ready, and ends the cluster when its standard input closes,
// which also happens if the runner is killed.
import type { Amounts } from './caps';
import { startContainerd } from './containerd';
import { startApiServer, startControllers } from './control-plane';
import { Daemons } from './daemons';
import { createNodeNetwork, startNode } from './node';
import { createPlaceholderNode } from './placeholder-node';

export interface SupervisorOrder {
  /** Absent on the control-plane tier. */
  readonly podsCap?: Amounts;
  /** OCI archives, by image reference. */
  readonly images: Record<string, string>;
}

const daemons = new Daemons(fail);

async function start({ podsCap, images }: SupervisorOrder): Promise<string> {
  const withNode = podsCap !== undefined;
  if (withNode) await createNodeNetwork();
  const [url] = await Promise.all([startApiServer(daemons, withNode), withNode && startContainerd(daemons, images)]);
  await Promise.all([
    startControllers(daemons, url, withNode),
    withNode ? startNode(daemons, url, podsCap) : createPlaceholderNode(url),
  ]);
  return url;
}

function fail(error: Error): void {
  console.error(error.message);
  exit(1);
}

function exit(status: number): void {
  void daemons.killAll().finally(() => process.exit(status));
}

process.stdin.on('end', () => exit(0)).resume();
start(JSON.parse(process.argv[2] ?? '') as SupervisorOrder).then((url) => console.log(url), fail);
