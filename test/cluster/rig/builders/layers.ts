import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { run } from '../command';
import { SUITES_DIR } from '../paths';
import { interruption } from '../runner/interruption';
import { FLINK_VERSIONS, SPARK_VERSIONS, type FlinkLine, type SparkLine } from '../versions';
import { cached, contentsOf } from './cache';
import { buildFlinkHome } from './flink-distribution';
import { ARCHITECTURE } from './oci-archive';
import { buildSparkHome } from './spark-distribution';

// Each function returns the path of an uncompressed layer.

const LAYER = 'layer.tar';

/** Debian with Java and Python, shared by the images so that the node unpacks it once. */
export async function baseLayer(): Promise<string> {
  const args = [
    '--variant=essential',
    '--include=openjdk-17-jre-headless,python3,python3-pip,tini,procps,libnss-wrapper,mawk,wget',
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
  return homeLayer(`spark-layer-${SPARK_VERSIONS[line]}`, await buildSparkHome(line), 'spark');
}

/** The distribution, at /opt/flink. */
export async function flinkLayer(line: FlinkLine): Promise<string> {
  return homeLayer(`flink-layer-${FLINK_VERSIONS[line]}`, await buildFlinkHome(line), 'flink');
}

function homeLayer(name: string, home: string, folder: string): Promise<string> {
  return layerOf(name, home, async (root) => {
    mkdirSync(join(root, 'opt'));
    await run('cp', ['--archive', '--link', home, join(root, 'opt', folder)]);
  });
}

/** What the official image adds to the distribution: its user, work folder, scripts and path to Java. */
export function sparkContractLayer(): Promise<string> {
  return contractLayer('spark', 185, 'opt', 'opt/spark/work-dir');
}

export function flinkContractLayer(): Promise<string> {
  return contractLayer('flink', 9999, '.', 'opt/flink/log');
}

async function contractLayer(user: string, uid: number, scriptsAt: string, writable: string): Promise<string> {
  const base = await baseLayer();
  const scripts = join(SUITES_DIR, 'images', user);
  const accounts = { 'etc/passwd': `${user}:x:${uid}:${uid}::/nonexistent:/bin/sh`, 'etc/group': `${user}:x:${uid}:` };

  return layerOf(`${user}-contract-layer`, [base, accounts, contentsOf(scripts)], async (root) => {
    for (const folder of ['etc', 'opt/java', writable]) mkdirSync(join(root, folder), { recursive: true });
    chmodSync(join(root, writable), 0o777);
    symlinkSync(`/usr/lib/jvm/java-17-openjdk-${ARCHITECTURE}`, join(root, 'opt/java/openjdk'));
    for (const [file, entry] of Object.entries(accounts)) {
      const { stdout: existing } = await run('tar', ['-xOf', base, `./${file}`]);
      writeFileSync(join(root, file), `${existing}${entry}\n`);
    }
    for (const script of readdirSync(scripts)) {
      copyFileSync(join(scripts, script), join(root, scriptsAt, script));
      chmodSync(join(root, scriptsAt, script), 0o755);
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
