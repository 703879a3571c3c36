export const MAVEN_CENTRAL = 'https://repo1.maven.org/maven2';
export const COORDINATE = /^[-\w.]+:[-\w.]+:[-\w.+]+(:[-\w.]+)?$/;

/** A jar in a Maven repository. */
export interface Jar {
  /** `group:artifact:version`, and then a classifier if it has one. */
  readonly coordinate: string;
  /** It must come without the dependencies that its POM names. */
  readonly alone?: boolean;
  /** Another's POM brings it, and leaves out dependencies that it would have as a package of its own. */
  readonly implied?: boolean;
}

/** `group:artifact`, which a class path should hold in one version only. */
export function moduleOf(coordinate: string): string {
  return coordinate.split(':', 2).join(':');
}

export function jarUrl(coordinate: string, repository = MAVEN_CENTRAL): string {
  const [group = '', artifact, version, classifier] = coordinate.split(':');
  const file = [artifact, version, classifier].filter(Boolean).join('-');
  return [repository.replace(/\/+$/, ''), ...group.split('.'), artifact, version, `${file}.jar`].join('/');
}

/** The jars, each in the version of the coordinate that names its module, if one does. */
export function withVersionsOf(jars: readonly Jar[], coordinates: readonly string[]): Jar[] {
  return jars.map((jar) => {
    const given = coordinates.findLast((each) => moduleOf(each) === moduleOf(jar.coordinate));
    const classifier = jar.coordinate.split(':').slice(3);
    return given ? { alone: jar.alone, coordinate: [...given.split(':'), ...classifier].slice(0, 4).join(':') } : jar;
  });
}
