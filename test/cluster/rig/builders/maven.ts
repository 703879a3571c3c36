import { appendFileSync, linkSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { run } from '../command';
import { interruption } from '../runner/interruption';
import { SPARK_VERSIONS, type SparkLine } from '../versions';
import { cached } from './cache';
import { buildSparkHome } from './spark-distribution';

const CENTRAL = 'https://repo.maven.apache.org/maven2/';
const COPY_DEPENDENCIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';

/** Where a repository keeps `group:artifact:version`. */
export function mavenPath(coordinate: string): string {
  const [group, artifact, version] = coordinate.split(':') as [string, string, string];
  return join(...group.split('.'), artifact, version, `${artifact}-${version}.jar`);
}

export function linkFile(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  rmSync(to, { force: true });
  linkSync(from, to);
}

/** Returns a flat folder with the jars of `group:artifact:version[:classifier]`. */
export function fetchJars(name: string, coordinates: readonly string[], { transitive = false } = {}): Promise<string> {
  return cached(name, [coordinates, transitive], async (folder) => {
    const project = join(folder, 'project');
    mkdirSync(project);
    writeFileSync(join(project, 'pom.xml'), pomOf(coordinates, transitive));
    const options = [`-Dmaven.repo.local=${project}/repository`, `-DoutputDirectory=${folder}`];
    await run('mvn', ['--batch-mode', '--quiet', ...options, COPY_DEPENDENCIES], {
      cwd: project,
      signal: interruption,
    });
    rmSync(project, { recursive: true });
  });
}

function pomOf(coordinates: readonly string[], transitive: boolean): string {
  const tags = ['groupId', 'artifactId', 'version', 'classifier'];
  const fields = (coordinate: string) =>
    coordinate
      .split(':')
      .map((part, index) => `<${tags[index]}>${part}</${tags[index]}>`)
      .join('');
  const exclusions = transitive ? '' : `<exclusions><exclusion>${fields('*:*')}</exclusion></exclusions>`;
  const dependencies = coordinates.map((each) => `<dependency>${fields(each)}${exclusions}</dependency>`).join('');
  const header = `<modelVersion>4.0.0</modelVersion>${fields('test.openflow:jars:1')}`;
  return `<project>${header}<dependencies>${dependencies}</dependencies></project>`;
}

/**
 * Returns a Maven repository with all that Spark reads to resolve the packages. Spark's own Ivy fetches it, because
 * Maven settles conflicts differently.
 */
export function fetchSparkPackages(line: SparkLine, coordinates: readonly string[]): Promise<string> {
  return cached(`spark-packages-${SPARK_VERSIONS[line]}`, coordinates, async (folder) => {
    const home = await buildSparkHome(line);
    const ivy = join(folder, 'ivy');
    // Spark looks in the user's ~/.m2 first.
    const env = { SPARK_HOME: home, DEFAULT_ARTIFACT_REPOSITORY: CENTRAL, SPARK_SUBMIT_OPTS: `-Duser.home=${ivy}` };
    const doNothing = ['--class', 'org.apache.ivy.Main', 'spark-internal', '-version'];
    // One by one: together, a package could evict a version that another needs when it is alone.
    for (const coordinate of coordinates) {
      const args = ['--packages', coordinate, '--conf', `spark.jars.ivy=${ivy}`, ...doNothing];
      const { stderr } = await run(join(home, 'bin/spark-submit'), args, { env, signal: interruption });
      appendFileSync(join(folder, `resolved-${line}.log`), stderr);
    }
    layOutAsRepository(join(ivy, 'cache'), folder);
    rmSync(ivy, { recursive: true });
  });
}

/** Ivy keeps a POM as GROUP/ARTIFACT/ivy-VERSION.xml.original, and its jars in a folder beside it. */
function layOutAsRepository(cache: string, repository: string): void {
  const files = readdirSync(cache, { recursive: true, encoding: 'utf8' });
  for (const pom of files) {
    const [, group, artifact, version] = /^([^/]+)\/([^/]+)\/ivy-(.+)\.xml\.original$/.exec(pom) ?? [];
    if (!version) continue;
    const target = join(repository, mavenPath(`${group}:${artifact}:${version}`));
    linkFile(join(cache, pom), target.replace(/jar$/, 'pom'));
    for (const jar of files.filter((file) => file.startsWith(`${group}/${artifact}/`) && file.endsWith('.jar'))) {
      const name = jar.replace(/.*\//, '');
      if (name.startsWith(`${artifact}-${version}`)) linkFile(join(cache, jar), join(dirname(target), name));
    }
  }
}
