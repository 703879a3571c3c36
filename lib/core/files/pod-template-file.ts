import { closeSync, openSync, readSync } from 'node:fs';
import { decodeSettings } from './decode';
import { messageOf, type Report } from '../findings/finding';
import type { PodTemplate } from '../kubernetes/types';
import { parsePodTemplate } from './parse-pod-template';
import { UNREADABLE_FILE } from '../findings/rules';
import { MAX_YAML_LENGTH, YamlError } from './safe-yaml';

/** A pod template from the user's repo. */
export function readTemplate(file: string, report: Report): PodTemplate | undefined {
  const path = file.replace(/^file:(\/\/)?/, '');
  if (/^[a-z][a-z0-9+.-]+:\/\//i.test(path)) {
    report(
      UNREADABLE_FILE,
      `${file} is not in your repo, and synthesis reads no network or image.`,
      'Copy it into the repo.',
    );
    return undefined;
  }
  const bytes = readCapped(path, report);
  if (bytes === undefined) return undefined;
  try {
    return parsePodTemplate(decodeSettings(bytes));
  } catch (error) {
    const fix = error instanceof YamlError ? error.fix : 'Make it one YAML document that describes a Pod.';
    report(UNREADABLE_FILE, `${path} cannot be used: ${messageOf(error)}.`, fix);
    return undefined;
  }
}

/** It counts what it reads, since a pipe or a device states no size. */
function readCapped(path: string, report: Report): Buffer | undefined {
  const buffer = Buffer.allocUnsafe(MAX_YAML_LENGTH + 1);
  let length = 0;
  try {
    const descriptor = openSync(path, 'r');
    try {
      for (let count = 1; count > 0 && length < buffer.length; length += count)
        count = readSync(descriptor, buffer, length, buffer.length - length, null);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    const fix = 'Check the path. A relative one starts at the working directory; path.join(__dirname, ...) does not.';
    report(UNREADABLE_FILE, `the file ${path} cannot be read (${(error as NodeJS.ErrnoException).code}).`, fix);
    return undefined;
  }
  if (length <= MAX_YAML_LENGTH) return buffer.subarray(0, length);
  report(UNREADABLE_FILE, `${path} is larger than 1 MiB.`, 'Check the path, or move the bulk into a ConfigMap.');
  return undefined;
}
