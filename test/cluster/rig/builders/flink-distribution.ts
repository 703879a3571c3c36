import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../command';
import { CONTEXT_VARIABLE, flinkHome } from '../context';
import { interruption } from '../runner/interruption';
import { FLINK_VERSIONS, type FlinkLine } from '../versions';
import { cached } from './cache';

const PARTS = ['bin', 'conf', 'lib', 'opt', 'plugins'];

/** Returns a FLINK_HOME made from PyFlink's two packages: one has the scripts, and the other the jars. */
export async function buildFlinkHome(line: FlinkLine): Promise<string> {
  // A suite gets only what it declares, and cannot download from inside the node's network.
  if (process.env[CONTEXT_VARIABLE]) return flinkHome(line);

  const version = FLINK_VERSIONS[line];
  const download = await cached(`pyflink-${version}`, version, async (folder) => {
    const pip = (...args: string[]) =>
      run('pip3', ['download', '--no-deps', `--dest=${folder}`, ...args], { signal: interruption });
    await pip('--only-binary=:all:', '--python-version=3.11', `apache-flink==${version}`);
    await pip(`apache-flink-libraries==${version}`);
  });

  return cached(`flink-home-${version}`, PARTS, async (home) => {
    const source = join(home, 'source');
    mkdirSync(source);
    for (const archive of readdirSync(download).map((file) => join(download, file))) {
      if (archive.endsWith('.whl')) await run('python3', ['-m', 'zipfile', '-e', archive, source]);
      else await run('tar', ['-xzf', archive, '-C', source, '--strip-components=1', '--no-same-owner']);
    }
    // A wheel has them under pyflink/, and a source archive under deps/.
    for (const from of ['pyflink', 'deps']) {
      for (const part of PARTS.filter((each) => existsSync(join(source, from, each)))) {
        cpSync(join(source, from, part), join(home, part), { recursive: true });
      }
    }
    rmSync(source, { recursive: true });
    for (const script of readdirSync(join(home, 'bin'))) chmodSync(join(home, 'bin', script), 0o755);
  });
}
