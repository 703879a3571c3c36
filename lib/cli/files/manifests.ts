import { isPlainObject } from '../../core/util/json';
import type { Manifest } from '../../core/kubernetes/types';
import { MANAGER } from '../../core/model/labels';
import { parseYaml, toData, YamlError } from '../../core/files/safe-yaml';
import { kindOf } from '../../importers/read';
import { MAX_FILE_BYTES, readSource } from '../../importers/source';
import type { SourceText } from '../../importers/submission';
import { CliError } from '../errors';

/** A chart can hold thousands of jobs. The limits on YAML apply to each of its documents. */
const MAX_CHART_BYTES = 64 * MAX_FILE_BYTES;

export function readLarge(file: string): SourceText {
  const fail = (_: unknown, __: unknown, cause: string, fix: string): never => {
    throw new CliError(file, cause, fix);
  };
  return readSource(file, { file, line: 1 }, fail, MAX_CHART_BYTES) as SourceText;
}

export function holdsManifests(source: SourceText): boolean {
  return (
    new RegExp(`managed-by"?: "?${MANAGER}`).test(source.text) ||
    (source.text.length <= MAX_FILE_BYTES && kindOf(source) === 'manifests')
  );
}

/** The objects of a YAML or JSON file, those in a List included. */
export function manifestsIn({ file, text }: SourceText): Manifest[] {
  let line = 0;
  return text.split(/^(?=---[ \t]*$)/m).flatMap((part) => {
    const before = line;
    line += part.split('\n').length - 1;
    try {
      return parseYaml(part).flatMap((node) => {
        const data = toData(node);
        const items: unknown[] = isPlainObject(data) && Array.isArray(data.items) ? data.items : [data];
        if (items.every(isManifest)) return items;
        throw new YamlError(
          node.line,
          'starts something that is not a Kubernetes object',
          'Give it an apiVersion, a kind and a name.',
        );
      });
    } catch (error) {
      if (!(error instanceof YamlError)) throw error;
      throw new CliError(`${file}:${before + error.line}`, `it ${error.reason}`, error.fix);
    }
  });
}

export function isManifest(item: unknown): item is Manifest {
  return (
    isPlainObject(item) &&
    isPlainObject(item.metadata) &&
    [item.apiVersion, item.kind, item.metadata.name].every((each) => typeof each === 'string')
  );
}
