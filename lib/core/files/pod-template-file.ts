import { decodeSettings } from './decode';
import { messageOf, type Report } from '../findings/finding';
import type { PodTemplate } from '../kubernetes/types';
import { parsePodTemplate } from './parse-pod-template';
import { UNREADABLE_FILE } from '../findings/rules';
import { readBytes } from './read-file';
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
  const bytes = readBytes(path, report, MAX_YAML_LENGTH);
  if (bytes === undefined) return undefined;
  if (bytes.length > MAX_YAML_LENGTH) {
    report(UNREADABLE_FILE, `${path} is larger than 1 MiB.`, 'Check the path, or move the bulk into a ConfigMap.');
    return undefined;
  }
  try {
    return parsePodTemplate(decodeSettings(bytes));
  } catch (error) {
    const fix = error instanceof YamlError ? error.fix : 'Make it one YAML document that describes a Pod.';
    report(UNREADABLE_FILE, `${path} cannot be used: ${messageOf(error)}.`, fix);
    return undefined;
  }
}
