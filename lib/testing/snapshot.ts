import { ApiObject } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { stringify } from 'yaml';
import { sortedEntries } from '../core/util/json';
import { withDocumentsExpanded } from './embedded-documents';
import { runHashesIn, withHashesMasked } from './run-hashes';
import { readValidApp } from './validate';

// Folded lines and aliases would spread one change over several lines.
const LAYOUT = { version: '1.1', lineWidth: 0, aliasDuplicateObjects: false } as const;

/**
 * The objects of an app, a chart or a workload as YAML that is meant for comparing, not for applying: embedded
 * JSON and properties files are expanded, and run hashes read `<run-hash>`. Throws if the app would not synthesize.
 */
export function snapshotOf(scope: IConstruct): string {
  const documents = readValidApp(scope, () => documentsBelow(scope.node.root));
  // Of the whole app, since an object may name a run that is outside the scope.
  const hashes = new Set(runHashesIn([...documents.values()]));
  const inScope = [...documents].filter(([object]) => object.node.scopes.includes(scope));
  // By path, so that neither a new hash nor a reordered program moves an object.
  return sortedEntries(inScope.map(([object, document]) => [object.node.path, document] as const))
    .map(([path, document]) => `# ${path}\n${stringify(withHashesMasked(document, hashes), LAYOUT)}`)
    .join('---\n');
}

function documentsBelow(scope: IConstruct): Map<ApiObject, unknown> {
  const objects = scope.node.findAll().filter(ApiObject.isApiObject);
  const documents = objects.map((object) => [object, withDocumentsExpanded(object.toJson())] as const);
  return new Map(documents.filter(([, document]) => document !== undefined));
}
