import { posix } from 'node:path';
import { isBelow } from '../pod/paths';
import { CARRIED_DIR } from '../props/main';
import { PACKAGES_DIR } from '../props/python-package';
import { STATEMENTS_FILE } from '../props/sql';

const FIXES = {
  package:
    "Zip the package and give its URI in dependencies.pyFiles, such as 's3a://bucket/etl.zip', or publish it as a wheel and list it in dependencies.requirements.",
  sql: 'Divide the files of Main.sql among several jobs, or move the data in them to a table.',
  carried:
    "Put the file in the image or an object store, and give its URI, such as 'local:///opt/app/NAME' or 's3a://bucket/NAME': in Main.python for a script, and in dependencies.files or pyFiles for a TextFile.",
};
const OTHER_FIX =
  'Put the file in the image, or on a claim that you mount with volumes: { data: Mount.claim(path, claim) }.';

interface Part {
  readonly title: string;
  readonly fix?: string;
  readonly files: [name: string, bytes: number][];
}

export function kibibytes(bytes: number): string {
  return `${Math.ceil(bytes / 1024)} KiB`;
}

function partOf(path: string): Omit<Part, 'files'> {
  const name = posix.basename(path);
  if (isBelow(path, PACKAGES_DIR))
    return { title: `the package ${posix.relative(PACKAGES_DIR, path).split('/')[0]}`, fix: FIXES.package };
  if (!isBelow(path, CARRIED_DIR)) return { title: name };
  if (name === STATEMENTS_FILE) return { title: 'the SQL of main', fix: FIXES.sql };
  return { title: name, fix: FIXES.carried.replaceAll('NAME', name) };
}

/** Names what takes the most room among files, by path, and says which prop takes it instead. A package counts as one. */
export function largestOf(files: ReadonlyMap<string, string>): { cause: string; fix: string } {
  const parts = new Map<string, Part>();
  for (const [path, content] of files) {
    const { title, fix } = partOf(path);
    if (!parts.has(title)) parts.set(title, { title, fix, files: [] });
    parts.get(title)?.files.push([path.replace(`${PACKAGES_DIR}/`, ''), Buffer.byteLength(content)]);
  }
  const sized = [...parts.values()]
    .map((part) => ({ ...part, bytes: part.files.reduce((sum, [, bytes]) => sum + bytes, 0) }))
    .sort((a, b) => b.bytes - a.bytes);
  const largest = sized.filter(({ bytes }) => bytes * 10 >= (sized[0]?.bytes ?? 0)).slice(0, 3);
  const names = largest.map(({ title, bytes, fix, files: inside }) => {
    const [name, own] = inside.reduce((a, b) => (b[1] > a[1] ? b : a));
    return `${title} (${kibibytes(bytes)}${fix === FIXES.package ? `, with ${kibibytes(own)} in ${name}` : ''})`;
  });
  return {
    cause: names.length > 0 ? ` The largest: ${names.join(', ')}.` : '',
    fix: largest.find(({ fix }) => fix)?.fix ?? OTHER_FIX,
  };
}
