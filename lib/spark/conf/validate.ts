import { CREDENTIAL_FIX, isCredential } from '../../core/findings/credentials';
import { holdsParameter } from '../../core/model/parameter-token';
import type { Distribution } from '../../core/props/distribution';
import type { Report } from '../../core/findings/finding';
import {
  INVALID_PROPERTY,
  MISPLACED_PARAMETER,
  PROPERTY_VERSION,
  SECRET_IN_CLEAR,
  UNKNOWN_PROPERTY,
} from '../../core/findings/rules';
import type { IValue } from '../../core/props/value';
import { nearest } from '../../core/findings/suggest';
import { meantKey, SPARK_RELEASES, SparkProperties } from '../catalogue';
import type { SparkProperty } from '../catalogue/property';
import { K8S, type SparkConf } from './spark-conf';
import { parseValue } from './values';

/** The library puts these into the pod template itself, where every release honours them. */
const IN_EVERY_RELEASE = new Set([`${K8S}.executor.terminationGracePeriodSeconds`]);

/** Releases add to its choices, so they are checked where the version is known. */
const ROLL_POLICY = `${K8S}.executor.rollPolicy`;

export function isEnvKey(key: string): boolean {
  return /^spark\.(executorEnv|kubernetes\.driverEnv)\./.test(key);
}

/** Text that no pod is shaped by, and that may therefore be worked out in the pod. */
function mayBeDeferred(key: string, property: SparkProperty | undefined): boolean {
  if (!property || isEnvKey(key)) return true;
  return /^spark\.(app\.name|driver\.host|eventLog\.dir|jars\.repositories|kerberos\.principal)$/.test(key);
}

/** The value in its one spelling, or undefined, with a finding, if Spark would refuse it. */
export function validValue(
  key: string,
  value: string | IValue,
  place: string,
  report: Report,
): string | IValue | undefined {
  const property = SparkProperties.find(key);
  if (typeof value === 'string' && holdsParameter(value)) {
    if (mayBeDeferred(key, property)) return value;
    const cause = `${place} holds a parameter, but it shapes the pods, so it must be known at synthesis.`;
    return void report(MISPLACED_PARAMETER, cause, 'Give a plain value, and declare a second job for another one.');
  }
  if (typeof value !== 'string') {
    if (mayBeDeferred(key, property)) return value;
    report(
      INVALID_PROPERTY,
      `${place} shapes the pods, so it must be known at synthesis.`,
      'Give plain text, not a Value.',
    );
    return undefined;
  }
  const parsed = property ? parseValue(property, value) : { value };
  if ('value' in parsed) return parsed.value;
  return key === ROLL_POLICY ? value : void refuse(value, place, parsed.wanted, report);
}

function refuse(value: string, place: string, wanted: string, report: Report): void {
  report(INVALID_PROPERTY, `${place} is ${JSON.stringify(value)}, which Spark refuses.`, `Give it ${wanted}.`);
}

export const isImage = (text: string): boolean => /^[A-Za-z0-9[][-\w.:/@[\]]*$/.test(text);

/** Runs the app's resolvers over a property's value. */
export type ResolveText = (text: string) => string;

/** A value that Spark would refuse may be a resolver's token. Any other is resolved later, with the whole file. */
export function resolvedIfRefused(key: string, text: string, resolve: ResolveText): string {
  const property = SparkProperties.find(key);
  const isRefused = key.endsWith('.container.image')
    ? !isImage(text.replaceAll('{{SPARK_VERSION}}', '0'))
    : property && !('value' in parseValue(property, text));
  return isRefused ? resolve(text) : text;
}

/** Checks the keys that are left once every layer has had its say. */
export function checkKeys(conf: SparkConf, distribution: Distribution, report: Report): void {
  for (const [key, { value, place }] of conf.settings) {
    const property = SparkProperties.find(key);
    // Variables are checked on the finished pods; the families under `spark.kubernetes` hold names and paths.
    const holdsNames = isEnvKey(key) || (property?.key.startsWith(K8S) && property.key.endsWith('*'));
    if (typeof value === 'string' && !holdsNames && isCredential(key, value)) {
      report(
        SECRET_IN_CLEAR,
        `${place} looks like a credential, and would stand in clear in the manifests.`,
        CREDENTIAL_FIX,
      );
    }
    if (!property) checkUnknown(key, place, distribution, report);
    else if (!IN_EVERY_RELEASE.has(key)) checkVersion(property, place, distribution, report);
    if (property && typeof value === 'string') checkValueInRelease(property, value, place, distribution, report);
  }
}

/** For the values that only some releases take. */
function checkValueInRelease(
  { key, choices = [] }: SparkProperty,
  value: string,
  place: string,
  distribution: Distribution,
  report: Report,
): void {
  if (key === 'spark.task.cpus' && !Number.isInteger(Number(value)) && distribution.isOlderThan('4.3.0')) {
    const cause = `${place} is ${value}. A fraction needs Spark 4.3.0, and the image has ${distribution.version}.`;
    report(PROPERTY_VERSION, cause, 'Give it a whole number, or use a newer image.');
  } else if (key === ROLL_POLICY && !choices.includes(value)) {
    if (SPARK_RELEASES.include(distribution)) refuse(value, place, `one of ${choices.join(', ')}`, report);
    else SPARK_RELEASES.warn(report, `${JSON.stringify(value)} as ${place}`, nearest(value, choices));
  }
}

function checkUnknown(key: string, place: string, distribution: Distribution, report: Report): void {
  const meant = meantKey(key);
  if (key.startsWith('spark.') && !SPARK_RELEASES.include(distribution)) {
    if (meant || key.startsWith(`${K8S}.`)) SPARK_RELEASES.warn(report, place, meant && nearest(key, [meant]));
  } else if (meant) {
    report(UNKNOWN_PROPERTY, `${place} is not a property of Spark.`, `Did you mean ${meant}?`);
  } else if (!key.startsWith('spark.')) {
    const fix = `Start it with "spark.", or with "spark.hadoop." if it is Hadoop's.`;
    report(UNKNOWN_PROPERTY, `${place} does not start with "spark.", so Spark drops it.`, fix);
  } else if (key.startsWith(`${K8S}.`)) {
    const fix = "Remove it, or acknowledge this if the image's own build reads it.";
    report(UNKNOWN_PROPERTY, `${place} is not among Spark's Kubernetes properties.`, fix);
  }
}

function checkVersion(
  { since, removedIn }: SparkProperty,
  place: string,
  distribution: Distribution,
  report: Report,
): void {
  const { version } = distribution;
  if (distribution.isOlderThan(since)) {
    const cause = `${place} needs Spark ${since}, and the image has ${version}, which ignores it.`;
    report(PROPERTY_VERSION, cause, 'Remove it, or use a newer image.');
  } else if (version && removedIn && !distribution.isOlderThan(removedIn)) {
    report(PROPERTY_VERSION, `${place} was removed in Spark ${removedIn}, and the image has ${version}.`, 'Remove it.');
  }
}
