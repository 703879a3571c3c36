import type { Finding } from '../../core/findings/finding';
import type { SourceLine } from '../submission';
import type { Draft } from './draft';

/** The props to point at for findings that are about a whole pod, the likeliest first. */
const SUSPECTS: Readonly<Record<string, readonly string[]>> = {
  'request-above-limit': ['ROLE.cpuLimit', 'ROLE.cpuRequest'],
  'heap-too-small': ['ROLE.memory'],
  'overhead-too-small': ['ROLE.memoryOverhead'],
  'default-account': ['driver.serviceAccount'],
  'spark-too-old': ['image', 'driver.image'],
  'pod-security': ['ROLE.podTemplateFile'],
  'invalid-pod': ['ROLE.podTemplateFile'],
  'quota-exceeded': ['executors.count', 'executors.memory'],
  'quota-caps-growth': ['executors.dynamicAllocation.max', 'spark.dynamicAllocation.enabled'],
  'open-files-too-low': ['spark.sql.shuffle.partitions', 'executors.cores'],
};

/** The place among the draft's origins that a cause names. */
export function placeIn(cause: string, { origins }: Draft): string | undefined {
  const words = cause.split(/[\s,]+/).map((word) => word.replace(/[.:]$/, ''));
  // A plain word such as "image" is a prop's name only where the sentence starts with it.
  return words.find(
    (word, index) =>
      origins.has(word) && (word.includes('.') || words.slice(0, index).join() === (index > 0 ? 'In' : '')),
  );
}

/** The line that a finding of the library is about, and its cause in the file's own words. */
export function locate({ id, cause }: Finding, draft: Draft): { at: SourceLine; cause: string } {
  const { origins, submission } = draft;
  const place = placeIn(cause, draft);
  const origin = place === undefined ? undefined : origins.get(place);
  if (place !== undefined && origin) return { at: origin.at, cause: cause.replace(place, () => origin.name) };

  const clue = [...submission.clues.keys()]
    .filter((text) => cause.includes(text))
    .sort((a, b) => b.length - a.length)[0];
  const role = /\b(driver|executor)\b/.exec(cause)?.[1] === 'driver' ? 'driver' : 'executors';
  const suspects = (SUSPECTS[id] ?? []).map((path) => origins.get(path.replace('ROLE', role)));
  // A value or a map's key, as the cause quotes it.
  const quoted = /"([^"]{2,})"|variable (\S+),/.exec(cause)?.slice(1).find(Boolean);
  const quoting =
    quoted === undefined
      ? undefined
      : [...origins].find(([path, { value }]) => value === quoted || path.endsWith(`.${quoted}`))?.[1];
  const at = submission.clues.get(clue ?? '') ?? (quoting ?? suspects.find(Boolean))?.at;
  return { at: at ?? submission.at, cause };
}
