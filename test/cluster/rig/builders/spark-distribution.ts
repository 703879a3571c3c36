import { chmodSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../command';
import { interruption } from '../runner/interruption';
import { SPARK_VERSIONS, type SparkLine } from '../versions';
import { cached } from './cache';

/** Where the parts of pyspark's source archive belong in a SPARK_HOME. */
const LAYOUT = {
  'deps/bin': 'bin',
  'deps/sbin': 'sbin',
  'deps/jars': 'jars',
  'deps/examples': 'examples/src/main/python',
  lib: 'python/lib',
  pyspark: 'python/pyspark',
};

/** Returns a SPARK_HOME made from pyspark's source archive, which holds a whole distribution. */
export async function buildSparkHome(line: SparkLine): Promise<string> {
  const version = SPARK_VERSIONS[line];
  const download = await cached(`pyspark-${version}`, version, async (folder) => {
    const args = ['download', '--no-deps', '--no-binary=pyspark', `--dest=${folder}`, `pyspark==${version}`];
    await run('pip3', args, { signal: interruption });
  });

  return cached(`spark-home-${version}`, LAYOUT, async (home) => {
    const source = join(home, 'source');
    mkdirSync(source);
    const archive = join(download, `pyspark-${version}.tar.gz`);
    await run('tar', ['-xzf', archive, '-C', source, '--strip-components=1', '--no-same-owner'], {
      signal: interruption,
    });
    for (const [from, to] of Object.entries(LAYOUT)) {
      mkdirSync(join(home, to), { recursive: true });
      renameSync(join(source, from), join(home, to));
    }
    rmSync(source, { recursive: true });

    for (const scripts of [join(home, 'bin'), join(home, 'sbin')]) {
      for (const script of readdirSync(scripts)) chmodSync(join(scripts, script), 0o755);
    }
    // Spark's scripts tell a distribution from a source tree by this file.
    writeFileSync(join(home, 'RELEASE'), `Spark ${version}\n`);
  });
}
