import { join } from 'node:path';
import ts from 'typescript';
import { entryPoints } from '../../scripts/entry-points.js';
import { root } from '../testing/type-check.js';

const printer = ts.createPrinter({ removeComments: true });

/** What the built declarations promise: each entry point's exports, and every type that those lead to. */
export function readPublicApi() {
  const entries = entryPoints.map(({ name, files }) => [
    name,
    join(root, files.module.replace(/js$/, 'd.ts')),
  ]);
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const resolve = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isOurs = (node) => !node.getSourceFile().fileName.includes('node_modules');
  const statementsOf = (symbol) =>
    (symbol.declarations ?? [])
      .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
      .filter((node) => node.parent && ts.isSourceFile(node.parent) && isOurs(node));

  const reported = new Set();
  const undocumented = [];
  let anyCount = 0;

  const sections = entries.map(([name, file]) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    const statements = [];
    function include(symbol) {
      for (const statement of statementsOf(resolve(symbol)).filter((node) => !reported.has(node))) {
        reported.add(statement);
        statements.push(statement);
      }
    }
    function follow(node) {
      if (node.kind === ts.SyntaxKind.AnyKeyword) anyCount++;
      const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      if (symbol) include(symbol);
      ts.forEachChild(node, follow);
    }

    exported.sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const symbol of exported) {
      include(symbol);
      if (resolve(symbol).getDocumentationComment(checker).length === 0)
        undocumented.push(`${name}: ${symbol.name}`);
    }
    for (const statement of statements) follow(statement);

    const names = exported.map(
      (symbol) => `//   ${resolve(symbol).flags & ts.SymbolFlags.Value ? '' : 'type '}${symbol.name}`,
    );
    const texts = statements.map((node) =>
      printer
        .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
        .replace(/^(export )?(declare )?/, ''),
    );
    return [`// ${name} exports`, ...names, '', ...texts].join('\n');
  });
  return { report: `${sections.join('\n\n')}\n`, undocumented, anyCount };
}
