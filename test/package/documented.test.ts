import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/examples';

/** The interfaces that a user fills in: those named so, and whatever their props are made of. */
function inputProps(): Map<string, ts.Symbol> {
  const entries = ['', 'importers', 'launch', 'pulumi', 'testing'].map((folder) =>
    join(ROOT, 'lib', folder, 'index.ts'),
  );
  const program = ts.createProgram(entries, { strict: true, module: ts.ModuleKind.Node16, types: [] });
  const checker = program.getTypeChecker();
  const exported = entries
    .flatMap((entry) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!))
    .flatMap((symbol) => checker.getAliasedSymbol(symbol).declarations ?? [])
    .filter(ts.isInterfaceDeclaration);
  const inputs = new Set(exported.filter(({ name }) => /(Props|Options|Args)$/.test(name.text)));
  const props = new Map<string, ts.Symbol>();
  for (const input of inputs) {
    const words = input.getText().split(/\W+/);
    for (const other of exported)
      if (!/^I[A-Z][a-z]/.test(other.name.text) && words.includes(other.name.text)) inputs.add(other);
    if (input.heritageClauses?.[0]?.getText().includes('core.')) continue;
    for (const { name } of input.members.filter(ts.isPropertySignature))
      props.set(`${input.name.text}.${name!.getText()}`, checker.getSymbolAtLocation(name!)!);
  }
  return props;
}

test('every optional prop states its default, and every required one says what it is', () => {
  const props = [...inputProps()];
  const lacking = props.filter(([, prop]) =>
    prop.flags & ts.SymbolFlags.Optional
      ? !prop.getJsDocTags().some(({ name }) => name === 'default')
      : prop.getDocumentationComment(undefined).length === 0,
  );
  expect(props.length).toBeGreaterThan(400);
  expect(lacking.map(([name]) => name)).toEqual([]);
});
