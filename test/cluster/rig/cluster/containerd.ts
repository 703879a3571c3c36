import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { run } from '../command';
import { CACHE_DIR, RUN_DIR } from '../paths';
import { step } from '../progress';
import { images } from '../versions';
import { configFile } from './config-file';
import { untilUp, type Daemons } from './daemons';
import { limitHandlers } from './limit-handlers';
import { BRIDGE, NODE_IP, POD_CIDR } from './network';

export const CNI_PLUGINS_DIR = '/usr/lib/cni';
/** The default, where cAdvisor looks too. The node has a /run of its own. */
export const CONTAINERD_SOCKET = '/run/containerd/containerd.sock';

/** A containerd root that holds unpacked images and has never run a container. */
const IMAGE_STORE = join(CACHE_DIR, 'image-store');

const CNI_NETWORK = {
  cniVersion: '1.0.0',
  name: 'pods',
  plugins: [
    {
      type: 'bridge',
      bridge: BRIDGE,
      hairpinMode: true,
      ipam: {
        type: 'host-local',
        ranges: [[{ subnet: POD_CIDR, gateway: NODE_IP }]],
        routes: [{ dst: '0.0.0.0/0', gw: NODE_IP }],
      },
    },
  ],
};

/**
 * Starts containerd on a hard-linked copy of the image store, so that an image is unpacked once and not on each start.
 * @param archives - OCI archives, by image reference
 */
export async function startContainerd(daemons: Daemons, archives: Record<string, string>): Promise<void> {
  await updateImageStore(daemons, archives);

  const root = join(RUN_DIR, 'containerd');
  await run('cp', ['--archive', '--link', IMAGE_STORE, root]);
  // Only the databases are changed in place.
  for (const database of [
    'io.containerd.metadata.v1.bolt/meta.db',
    'io.containerd.snapshotter.v1.overlayfs/metadata.db',
  ]) {
    await run('cp', ['--remove-destination', join(IMAGE_STORE, database), join(root, database)]);
  }
  await launch(daemons, root, await limitHandlers());
}

async function updateImageStore(daemons: Daemons, archives: Record<string, string>): Promise<void> {
  // Each image has a file that names the archive it came from.
  const receipt = (reference: string) => join(IMAGE_STORE, 'imported', encodeURIComponent(reference));
  const outdated = Object.entries(archives).filter(
    ([reference, archive]) => !existsSync(receipt(reference)) || readFileSync(receipt(reference), 'utf8') !== archive,
  );
  if (outdated.length === 0) return;

  mkdirSync(join(IMAGE_STORE, 'imported'), { recursive: true });
  await launch(daemons, IMAGE_STORE);
  for (const [reference, archive] of outdated) {
    writeFileSync(receipt(reference), '');
    await step(`Unpacking ${reference}`, () => run('ctr', ['-n', 'k8s.io', 'images', 'import', '--local', archive]));
    writeFileSync(receipt(reference), archive);
  }
  await daemons.stop('containerd');
}

async function launch(daemons: Daemons, root: string, handlers = ''): Promise<void> {
  const cniConfigDir = dirname(configFile('cni/pods.conflist', JSON.stringify(CNI_NETWORK)));
  const config = `version = 3
root = ${JSON.stringify(root)}
imports = []
disabled_plugins = ["io.containerd.internal.v1.opt", "io.containerd.nri.v1.nri"]

[plugins."io.containerd.cri.v1.images".pinned_images]
sandbox = "${images.pause}"

[plugins."io.containerd.cri.v1.runtime"]
# Lowering a score needs CAP_SYS_RESOURCE, which root may lack in a sandbox.
restrict_oom_score_adj = true
# Loading a profile would change the machine's kernel.
disable_apparmor = true
enable_cdi = false

[plugins."io.containerd.cri.v1.runtime".cni]
bin_dirs = ["${CNI_PLUGINS_DIR}"]
conf_dir = ${JSON.stringify(cniConfigDir)}

[plugins."io.containerd.cri.v1.runtime".containerd.runtimes.runc]
runtime_type = "io.containerd.runc.v2"

${handlers}`;
  daemons.start('containerd', { config: configFile('containerd.toml', config) });
  await untilUp('containerd', async () => existsSync(CONTAINERD_SOCKET) && run('ctr', ['version']));
}
