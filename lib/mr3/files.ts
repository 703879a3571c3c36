import { sortedEntries } from '../core/util/json';
import { shellQuote } from '../core/util/shell';
import { fromPropertiesFile, toPropertiesFile } from '../spark/conf/properties-file';
import { DEFAULTS_FILE, ENV_FILE, SITE_FILE } from './layout';

/** All that a pool is told. The key decides the file: a variable's name, `mr3.*`, or any other for Spark. */
export type Settings = Map<string, string>;

export function isVariable(key: string): boolean {
  return /^[A-Z][A-Z0-9_]*$/.test(key);
}

const ENTITIES = [
  ['&', '&amp;'],
  ['<', '&lt;'],
  ['>', '&gt;'],
  // A parser would turn a bare one into a line feed.
  ['\r', '&#13;'],
] as const;

const toXmlText = (text: string): string => ENTITIES.reduce((all, [char, name]) => all.replaceAll(char, name), text);
const fromXmlText = (text: string): string =>
  ENTITIES.reduceRight((all, [char, name]) => all.replaceAll(name, char), text);

export function toHadoopXml(properties: Iterable<readonly [string, string]>): string {
  const lines = sortedEntries(properties).map(
    ([key, value]) => `  <property><name>${toXmlText(key)}</name><value>${toXmlText(value)}</value></property>\n`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n<configuration>\n${lines.join('')}</configuration>\n`;
}

function toEnvFile(variables: Iterable<readonly [string, string]>): string {
  const lines = sortedEntries(variables).map(([name, value]) => `export ${name}=${shellQuote(value)}\n`);
  // The scripts set their own, and one from a login shell would lead them to another Spark.
  return `${lines.join('')}unset SPARK_HOME\n`;
}

export function toFiles(settings: Settings): Record<string, string> {
  const where = (test: (key: string) => boolean): [string, string][] => [...settings].filter(([key]) => test(key));
  return {
    [ENV_FILE]: toEnvFile(where(isVariable)),
    [SITE_FILE]: toHadoopXml(where((key) => key.startsWith('mr3.'))),
    [DEFAULTS_FILE]: toPropertiesFile(where((key) => !isVariable(key) && !key.startsWith('mr3.'))),
  };
}

/** The inverse of `toFiles`, for files that a patch may have changed. */
export function fromFiles(files: Readonly<Record<string, string>> | undefined): Settings {
  const read = (name: string): string => {
    const text = files?.[name];
    if (text === undefined) throw new Error(`its file ${name} is gone`);
    return text;
  };
  const settings: Settings = fromPropertiesFile(read(DEFAULTS_FILE));
  const properties = read(SITE_FILE).matchAll(/<name>([^<]*)<\/name>\s*<value>([^<]*)<\/value>/g);
  for (const [, key = '', value = ''] of properties) settings.set(fromXmlText(key), fromXmlText(value));
  for (const [, name = '', word = ''] of read(ENV_FILE).matchAll(/^(?:export )?(\w+)=((?:'[^']*'|\\'|[^\s'])*)/gm)) {
    settings.set(name, word.replace(/'([^']*)'|\\(')/g, '$1$2'));
  }
  return settings;
}

/** The items of one of MR3's comma-separated lists. */
export function listIn(settings: Settings, key: string): string[] {
  return (settings.get(key) ?? '').split(',').filter(Boolean);
}

/** The items of a list of `name=value`. An item without `=` has no value. */
export function pairsIn(settings: Settings, key: string): [string, string | undefined][] {
  return listIn(settings, key).map((item) => {
    const [name = '', ...value] = item.split('=');
    return [name, value.length > 0 ? value.join('=') : undefined];
  });
}

export function toPairs(entries: Iterable<readonly [string, string | undefined]>): string {
  return sortedEntries(entries)
    .map(([name, value]) => (value === undefined ? name : `${name}=${value}`))
    .join(',');
}
