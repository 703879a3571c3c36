import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Rule } from '../../core/findings/finding';
import type { ImportFinding } from '../../importers';

const uriOf = (file: string): string =>
  isAbsolute(file) ? pathToFileURL(file).href : file.split(sep).map(encodeURIComponent).join('/');

/** Findings as a SARIF 2.1.0 log. */
export function toSarif(findings: readonly ImportFinding[]): object {
  const rules = Rule.all().filter((rule) => findings.some(({ id }) => id === rule.id));
  const driver = {
    name: 'openflow',
    rules: rules.map(({ id, summary, severity }) => ({
      id,
      shortDescription: { text: summary },
      defaultConfiguration: { level: severity },
    })),
  };
  const results = findings.map(({ id, severity, file, line, cause, fix, acknowledged }) => ({
    ruleId: id,
    ruleIndex: rules.findIndex((rule) => rule.id === id),
    level: severity,
    // In a message, braces mark arguments and square brackets mark links.
    message: { text: `${cause} Fix: ${fix}`.replace(/[{}]/g, '$&$&').replace(/[[\]]/g, '\\$&') },
    locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(file) }, region: { startLine: line } } }],
    suppressions: acknowledged ? [{ kind: 'external', justification: acknowledged }] : [],
  }));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver }, results }],
  };
}
