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

/** The `@example` blocks of each function and class that an installed package exports, and of the members of some. */
export function examplesOf(packageDir: string, withMembers: string[]): Map<string, string[]> {
  const files = ENTRIES.map((entry) => join(packageDir, "dist", "src", `${entry}.d.ts`));
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
  const checker = program.getTypeChecker();
  const tagsOf = (symbol: ts.Symbol | undefined): string[] =>
    (symbol?.getJsDocTags(checker) ?? []).flatMap(({ name, text }) =>
      name === "example" ? ts.displayPartsToString(text) : [],
    );
  const examples = new Map<string, string[]>();
  for (const file of files) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      if (symbol.flags & ts.SymbolFlags.Function) examples.set(symbol.name, tagsOf(symbol));
      if (!withMembers.includes(symbol.name)) continue;
      if (symbol.flags & ts.SymbolFlags.Class) examples.set(symbol.name, tagsOf(symbol));
      for (const member of checker.getDeclaredTypeOfSymbol(symbol).getProperties()) {
        // A property such as `client.groups` stands for its class's methods.
        const held = checker.getTypeOfSymbol(member).symbol;
        const described =
          member.flags & ts.SymbolFlags.Method ? member : held?.flags & ts.SymbolFlags.Class ? held : undefined;
        if (described && !member.name.startsWith("__"))
          examples.set(`${symbol.name}.${member.name}`, tagsOf(described));
      }
    }
  }
  return examples;
}
