// The process that owns the cluster's programs. On the node tier it runs inside the node's namespaces.
// It prints the API server's URL when the cluster is ready, and ends the cluster when its standard input closes,
// which also happens if the runner is killed.
import { startContainerd } from './containerd';
import { startApiServer, startControllers } from './control-plane';
import { Daemons } from './daemons';
import { createNodeNetwork, startNode } from './node';
import { createPlaceholderNode } from './placeholder-node';

export interface SupervisorOrder {
  readonly withNode: boolean;
  /** OCI archives, by image reference. */
  readonly images: Record<string, string>;
}

const daemons = new Daemons(fail);

async function start({ withNode, images }: SupervisorOrder): Promise<string> {
  if (withNode) await createNodeNetwork();
  const [url] = await Promise.all([startApiServer(daemons, withNode), withNode && startContainerd(daemons, images)]);
  await Promise.all([
    startControllers(daemons, url, withNode),
    withNode ? startNode(daemons, url) : createPlaceholderNode(url),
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
