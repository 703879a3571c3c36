// An ESLint rule. That of eslint-plugin-import passes over type-only imports, which tie files together too.
const { existsSync, readFileSync, statSync } = require('node:fs');
const path = require('node:path');
const ts = require('typescript');

/** The relative imports of a source text, with `export from`, `import()` and `require`. */
function importsIn(file, text) {
  return ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }) => {
    if (!fileName.startsWith('.')) return [];
    const base = path.resolve(path.dirname(file), fileName);
    const target = [`${base}.ts`, path.join(base, 'index.ts')].find(existsSync);
    return target ? [{ target, pos }] : [];
  });
}

/** By file, with the time of its last change, since an editor keeps this module loaded. */
const known = new Map();

function importsOf(file) {
  const changed = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changed === undefined) return [];
  if (known.get(file)?.changed !== changed) {
    known.set(file, { changed, imports: importsIn(file, readFileSync(file, 'utf8')) });
  }
  return known.get(file).imports;
}

/** A chain of imports from one file to another. The files in `seen` have been searched already. */
function chain(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const { target } of importsOf(from)) {
    const rest = chain(target, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

module.exports = {
  meta: { type: 'problem', schema: [], messages: { cycle: 'Import cycle: {{files}}.' } },
  create: ({ filename, sourceCode, cwd, report }) => ({
    Program() {
      const seen = new Set();
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const cycle = chain(target, filename, seen);
        if (!cycle) continue;
        const files = [filename, ...cycle].map((file) => path.relative(cwd, file)).join(' > ');
        report({ loc: sourceCode.getLocFromIndex(pos), messageId: 'cycle', data: { files } });
      }
    },
  }),
};
