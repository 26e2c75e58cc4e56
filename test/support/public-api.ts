import { join, sep } from "node:path";
import ts from "typescript";

const ENTRIES = ["index", "recall/index", "tools/index", "testing/index", "plugin/index"];

/** Every export of an installed package, with each declaration of its own that those exports reach, as stable text. */
export function describePublicApi(packageDir: string): string {
  const source = join(packageDir, "dist", "src") + sep;
  const files = ENTRIES.map((entry) => `${source}${entry}.d.ts`);
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const reached = new Set<ts.Node>();

  function reach(symbol: ts.Symbol | undefined): void {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const declaration of target?.declarations ?? []) {
      const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
      const isOwn =
        statement.parent && ts.isSourceFile(statement.parent) && statement.parent.fileName.startsWith(source);
      if (!isOwn || reached.has(statement)) continue;
      reached.add(statement);
      visit(statement);
    }
  }

  function visit(node: ts.Node): void {
    // Only the package itself makes the objects whose classes it does not export.
    if (ts.isConstructorDeclaration(node) && !exported.has(node.parent)) return;
    if (ts.isIdentifier(node)) reach(checker.getSymbolAtLocation(node));
    ts.forEachChild(node, visit);
  }

  const exportsByEntry = files.map((file) => {
    const sourceFile = program.getSourceFile(file);
    const module = sourceFile && checker.getSymbolAtLocation(sourceFile);
    return module ? checker.getExportsOfModule(module) : [];
  });
  const exported = new Set<ts.Node>(
    exportsByEntry
      .flat()
      .flatMap(
        (symbol) =>
          (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).declarations ?? [],
      ),
  );
  for (const symbol of exportsByEntry.flat()) reach(symbol);

  const lists = exportsByEntry.map((symbols, at) =>
    [`// ${ENTRIES[at]} exports`, ...symbols.map(({ name }) => name).sort()].join("\n"),
  );
  const declarations = [...reached].map((node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/^(export )?(declare )?/, ""),
  );
  return `${[...lists, "// declarations", ...declarations.sort()].join("\n\n")}\n`;
}
