import { parseYaml, YamlError, type YamlNode } from '../../core/files/safe-yaml';
import { INPUT_TOO_LARGE, UNFILLED_PLACEHOLDER, UNREADABLE_INPUT } from '../rules';
import type { ReportAt, SourceText } from '../submission';
import { reportBraces } from '../templates';
import { hideExpressions } from './jinja';
import { masked, MAX_CAUSES } from './placeholders';
import { reportTypographic, typographicInLine } from '../typography';

export function textAt(node: YamlNode, key: string): string | undefined {
  const value = node.kind === 'map' ? node.entries.get(key) : undefined;
  return value?.kind === 'scalar' ? value.text : undefined;
}

let kept: { text: string; objects: YamlNode[] | YamlError } | undefined;

/** The objects of a file. Telling a file's kind and reading it follow each other, so the first may `keep` its parse for the second. */
export function objectsIn(text: string, keep = false): YamlNode[] | YamlError {
  const objects = kept?.text === text ? kept.objects : parseObjects(text);
  kept = keep ? { text, objects } : undefined;
  return objects;
}

/** Those of a List stand in its place. */
function parseObjects(text: string): YamlNode[] | YamlError {
  const unpack = (node: YamlNode): YamlNode[] => {
    const isList = node.kind === 'map' && textAt(node, 'kind')?.endsWith('List');
    const items = isList ? node.entries.get('items') : node;
    return items?.kind === 'list' ? items.items.flatMap(unpack) : [node];
  };
  try {
    return parseYaml(masked(hideExpressions(text))).flatMap(unpack);
  } catch (error) {
    if (error instanceof YamlError) return error;
    throw error;
  }
}

/** Says why a file is not YAML. A template's braces or a pasted character are the cause where there are any. */
export function explain(error: YamlError, { file, text }: SourceText, report: ReportAt): void {
  let causes = 0;
  for (const [index, whole] of error.isLimit ? [] : text.split('\n').entries()) {
    // Airflow's expressions are no cause, unless one stands for whole lines of YAML.
    const rest = /^\s*\{\{/.test(whole) ? whole : hideExpressions(whole);
    const [line, at] = [rest.replace(/(^|\s)#.*/, ''), { file, line: index + 1 }];
    // Inside quotes, braces break nothing, and may be a part of a password.
    const unquoted = line.replace(/"[^"]*"|'[^']*'/g, (quoted) => (/^.\{\{.*\}\}.$/.test(quoted) ? quoted : '""'));
    const char =
      Math.abs(at.line - error.line) <= 1 || /^[ \t]*[^ -~\t]/.test(line) ? typographicInLine(line) : undefined;
    const names = at.line === error.line ? (unquoted.match(/(?<![${])\{[A-Za-z_]\w{0,60}\}/g) ?? []).slice(0, 9) : [];
    if (char) reportTypographic(char, at, report);
    for (const name of names)
      report(UNFILLED_PLACEHOLDER, at, `${name} is a placeholder.`, 'Write the real value in its place.');
    if ((reportBraces(unquoted, at, report) || char || names.length > 0) && ++causes === MAX_CAUSES) break;
  }
  if (causes > 0) return;
  report(
    error.isLimit ? INPUT_TOO_LARGE : UNREADABLE_INPUT,
    { file, line: error.line },
    `It ${error.reason}.`,
    error.fix,
  );
}
