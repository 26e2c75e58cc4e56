// Writes dist/. OpenClaw copies every file of a plugin, and resolves every module through hooks of its own, each time
// that it loads it: twice for one command. So the package has a few bundles, and only the declarations that its exports reach.
// zod and the Markdown parser are bundled too, because their thousand files would be most of that copy.
// So is `ws`, whose `require` calls would stop a user's own bundle from starting if that is an ES module.
import { globSync, readFileSync, writeFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { basename, dirname, resolve } from "node:path";
import { build, type Plugin } from "rolldown";
import { esmExternalRequirePlugin } from "rolldown/plugins";
import ts from "typescript";

const EXPORTED = ["src/index", "src/recall/index", "src/tools/index", "src/testing/index", "src/plugin/index"];
const LOADED_BY_PATH = ["src/cli/main", "src/plugin/setup-entry", "src/plugin/cli-metadata", "secret-contract-api"];

/** OpenClaw's audit warns of a file that both reads files and posts. No source file does, so no bundle should. */
const KEPT_APART = [
  ...globSync("src/**/*.ts").filter((path) => readFileSync(path, "utf8").includes("readFile")),
  "src/testing/scenario.ts",
  "src/testing/sample.ts",
  "src/testing/backend.ts",
  "src/cli/verify-states/index.ts",
];

/** Users have no zod to resolve its types in. Only inner names use them, which test/public-api.txt shows. */
const withoutZod: ts.TransformerFactory<ts.SourceFile | ts.Bundle> = (context) => {
  const visit = (node: ts.Node): ts.Node | undefined => {
    if (ts.isImportDeclaration(node) && isZod(node.moduleSpecifier)) return undefined;
    const isZodType =
      (ts.isTypeReferenceNode(node) && isUnderZ(node.typeName)) ||
      (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument) && isZod(node.argument.literal));
    return isZodType
      ? ts.factory.createKeywordTypeNode(ts.SyntaxKind.AnyKeyword)
      : ts.visitEachChild(node, visit, context);
  };
  return (file) => ts.visitEachChild(file, visit, context);
};
const isZod = (specifier: ts.Node): boolean => ts.isStringLiteral(specifier) && /^zod\b/.test(specifier.text);
const isUnderZ = (name: ts.EntityName): boolean => (ts.isIdentifier(name) ? name.text === "z" : isUnderZ(name.left));

/**
 * Declarations for any project's settings. They name `.js` files, and leave out the arguments that typed arrays have
 * only since TypeScript 5.7. MSW's types need the DOM's, and Node 20's have no SQLite, so names from those become `any`.
 */
function portable(declarations: string): string {
  return declarations
    .replace(/((?:from |import\()"\.[^"]*)\.ts"/g, '$1.js"')
    .replace(/(\dArray|\bBuffer)<ArrayBuffer(?:Like)?>/g, "$1")
    .replace(/^import (?:type )?\{(.*)\} from "(?:msw\/http|node:sqlite)";$/gm, (_line, names: string) =>
      (names.match(/[A-Z]\w*/g) ?? []).map((name) => `type ${name} = any;`).join("\n"),
    );
}

/**
 * Node can `require` an ES module, but TypeScript's `module: node16` refuses to. These files hand the one module and its
 * types to CommonJS, so that a program that loads the package both ways still has one copy of it.
 */
function writeCommonJs(entry: string): void {
  const isDefault = /^export default /m.test(readFileSync(`dist/${entry}.d.ts`, "utf8"));
  const code = isDefault
    ? 'exports.__esModule = true;\nexports.default = require("./index.js").default;\n'
    : 'module.exports = require("./index.js");\n';
  writeFileSync(`dist/${entry}.cjs`, code);
  writeFileSync(`dist/${entry}.d.cts`, `// @ts-ignore\nexport ${isDefault ? "{ default }" : "*"} from "./index.js";\n`);
}

function writeDeclarations(): void {
  const { config } = ts.readConfigFile("tsconfig.json", (path) => ts.sys.readFile(path));
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ".");
  const emitting = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true, stripInternal: true };
  const reached = new Set(EXPORTED.map((entry) => resolve(`${entry}.ts`)));
  const program = ts.createProgram([...reached], { ...options, ...emitting, rootDir: ".", outDir: "dist" });
  for (const path of reached) {
    const write: ts.WriteFileCallback = (name, text) => {
      ts.sys.writeFile(name, portable(text));
      for (const { fileName } of ts.preProcessFile(text).importedFiles)
        if (fileName.startsWith(".")) reached.add(resolve(dirname(path), fileName));
    };
    const file = program.getSourceFile(path);
    if (!file || program.emit(file, write, undefined, true, { afterDeclarations: [withoutZod] }).emitSkipped)
      throw new Error(`No declarations could be written for ${path}.`);
  }
}

const isBundled = (id: string, importer: string): boolean =>
  /^(?:\.|zod$|ws$|micromark)/.test(id) || importer.includes("node_modules");

/** `ws` goes on without its optional native addons when loading them throws. */
const withoutAddons: Plugin = {
  name: "without-addons",
  resolveId: (id) => (["bufferutil", "utf-8-validate"].includes(id) ? "\0no-addon.cjs" : undefined),
  load: (id) => (id === "\0no-addon.cjs" ? 'module.exports = undefined; throw new Error("Not bundled.");' : undefined),
};

/** Writes the licence of each package whose code is in a bundle. */
function writeLicences(modules: string[]): void {
  const folders = new Set(modules.flatMap((path) => /.*node_modules\/[^/]+/.exec(path)?.[0] ?? []));
  const licences = [...folders].sort().map((folder) => {
    const [path] = globSync(`${folder}/{LICENSE,license}`);
    if (path === undefined) throw new Error(`${folder} is bundled, and has no licence file.`);
    return `# ${basename(folder)}\n\n${readFileSync(path, "utf8")}`;
  });
  writeFileSync("dist/bundled.LICENSE", licences.join("\n"));
}

const { output } = await build({
  input: {
    ...Object.fromEntries([...EXPORTED, ...LOADED_BY_PATH].map((entry) => [entry, `${entry}.ts`])),
    ...Object.fromEntries(KEPT_APART.map((path) => [`chunks/${path.slice(4, -3).replace(/\W/g, "-")}`, path])),
    // The workers and the child process must each lie beside the code that starts them.
    "chunks/dmwork-bot-index": "src/search/sqlite/worker.ts",
    "chunks/worker-client": "src/search/sqlite/worker-client.ts",
    "chunks/dmwork-bot-parser": "src/files/documents/child.ts",
    "chunks/extract": "src/files/documents/extract.ts",
    "chunks/dmwork-bot-writer": "src/files/writing/writer.ts",
    "chunks/write-file": "src/files/writing/write-file.ts",
  },
  platform: "node",
  external: (id, importer, isResolved) => importer !== undefined && !isResolved && !isBundled(id, importer),
  plugins: [esmExternalRequirePlugin({ external: [...builtinModules] }), withoutAddons],
  // The code stays as its authors wrote it, for whoever audits the installed plugin.
  treeshake: false,
  output: {
    dir: "dist",
    cleanDir: true,
    chunkFileNames: "chunks/[name]-[hash].js",
    minify: false,
    minifyInternalExports: false,
  },
});
writeLicences(output.flatMap((file) => (file.type === "chunk" ? file.moduleIds : [])));
writeDeclarations();
EXPORTED.forEach(writeCommonJs);
