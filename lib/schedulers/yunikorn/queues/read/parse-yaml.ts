import { parseAllDocuments, visit } from 'yaml';

/** An unquoted number or flag. Where YuniKorn wants text it takes the spelling, so `1e3` is not `1000`. */
export class Literal {
  constructor(
    readonly value: number | boolean,
    readonly spelling: string,
  ) {}
}

/** The first document, which is all that YuniKorn reads. Throws on a syntax error. */
export function parseYaml(text: string): unknown {
  const [document] = parseAllDocuments(text, { merge: true, logLevel: 'error' });
  if (!document) return undefined;
  if (document.errors[0]) throw document.errors[0];
  visit(document, {
    Scalar(key, node) {
      const { value, source = String(value) } = node;
      if (key !== 'key' && (typeof value === 'number' || typeof value === 'boolean')) {
        node.value = new Literal(value, source);
      }
    },
    Alias(_, node, ancestors) {
      if (ancestors.includes(node.resolve(document)!)) throw new Error(`the anchor ${node.source} contains itself`);
    },
  });
  return document.toJS();
}
