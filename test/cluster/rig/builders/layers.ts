import { chmodSync, copyFileSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../command';
import { SUITES_DIR } from '../paths';
import { interruption } from '../runner/interruption';
import { SPARK_VERSIONS, type SparkLine } from '../versions';
import { cached, contentsOf } from './cache';
import { ARCHITECTURE } from './oci-archive';
import { buildSparkHome } from './spark-distribution';

// Each function returns the path of an uncompressed layer.

const LAYER = 'layer.tar';

/** Debian with Java and Python, shared by the images so that the node unpacks it once. */
export async function baseLayer(): Promise<string> {
  const args = [
    '--variant=essential',
    '--include=openjdk-17-jre-headless,python3,tini,procps,libnss-wrapper,mawk,wget',
    ...['doc', 'locale'].map((name) => `--dpkgopt=path-exclude=/usr/share/${name}/*`),
    '--dpkgopt=path-include=/usr/share/doc/*/copyright',
    'bookworm',
  ];
  const folder = await cached('base-layer', args, async (output) => {
    await run('mmdebstrap', [...(await machineAptOptions()), ...args, join(output, LAYER)], { signal: interruption });
  });
  return join(folder, LAYER);
}

/** mmdebstrap ignores the machine's apt configuration, which a proxy or a frozen mirror depends on. */
async function machineAptOptions(): Promise<string[]> {
  const settings = ['Acquire::Check-Valid-Until', 'Acquire::Check-Date', 'Acquire::http::Proxy'];
  const { stdout } = await run('apt-config', ['dump', ...settings]);
  return stdout
    .split('\n')
    .filter(Boolean)
    .map((setting) => `--aptopt=${setting}`);
}

export async function pauseLayer(): Promise<string> {
  const busybox = '/bin/busybox';
  return layerOf('pause-layer', readFileSync(busybox, 'base64'), async (root) => {
    copyFileSync(busybox, join(root, 'busybox'));
  });
}

/** The distribution, at /opt/spark. */
export async function sparkLayer(line: SparkLine): Promise<string> {
  const home = await buildSparkHome(line);
  return layerOf(`spark-layer-${SPARK_VERSIONS[line]}`, home, async (root) => {
    mkdirSync(join(root, 'opt'));
    await run('cp', ['--archive', '--link', home, join(root, 'opt/spark')]);
  });
}

/** What the official image adds to the distribution: its user, work folder, scripts and path to Java. */
export async function sparkContractLayer(): Promise<string> {
  const base = await baseLayer();
  const scripts = join(SUITES_DIR, 'images/spark');
  const accounts = { 'etc/passwd': 'spark:x:185:185::/nonexistent:/bin/sh', 'etc/group': 'spark:x:185:' };

  return layerOf('spark-contract-layer', [base, accounts, contentsOf(scripts)], async (root) => {
    for (const folder of ['etc', 'opt/java', 'opt/spark/work-dir']) mkdirSync(join(root, folder), { recursive: true });
    chmodSync(join(root, 'opt/spark/work-dir'), 0o777);
    symlinkSync(`/usr/lib/jvm/java-17-openjdk-${ARCHITECTURE}`, join(root, 'opt/java/openjdk'));
    for (const [file, entry] of Object.entries(accounts)) {
      const { stdout: existing } = await run('tar', ['-xOf', base, `./${file}`]);
      writeFileSync(join(root, file), `${existing}${entry}\n`);
    }
    for (const script of ['entrypoint.sh', 'decom.sh']) {
      copyFileSync(join(scripts, script), join(root, 'opt', script));
      chmodSync(join(root, 'opt', script), 0o755);
    }
  });
}

async function layerOf(name: string, inputs: unknown, populate: (root: string) => Promise<void>): Promise<string> {
  const folder = await cached(name, inputs, async (output) => {
    const root = join(output, 'root');
    mkdirSync(root);
    await populate(root);
    const readableByAll = ['--owner=0', '--group=0', '--mode=a+rX'];
    await run('tar', ['-cf', join(output, LAYER), ...readableByAll, '-C', root, '.'], { signal: interruption });
    rmSync(root, { recursive: true });
  });
  return join(folder, LAYER);
}
