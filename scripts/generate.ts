// Writes generated/ and docs/api.md from the spec. With a folder as its argument it writes under that, for the drift test.
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createClient } from "@hey-api/openapi-ts";
import openapiTS, { astToString } from "openapi-typescript";
import ts from "typescript";
import { renderReference } from "./reference.ts";
import { readOperations, readSpec, SPEC_URL } from "./spec.ts";

const BANNER = "// Generated from spec/dmwork-bot.yaml by `npm run generate`. Do not edit.\n\n";

async function generateTypes(): Promise<string> {
  const ast = await openapiTS(SPEC_URL, {
    defaultNonNullable: false,
    silent: true,
    transform: ({ format }, { path = "" }) => {
      // The client throws on a missing route's plain text, so no caller has to tell it from a refusal.
      if (path.endsWith("text~1plain")) return ts.factory.createKeywordTypeNode(ts.SyntaxKind.NeverKeyword);
      if (format === "int64") return ts.factory.createKeywordTypeNode(ts.SyntaxKind.StringKeyword);
      return format === "binary" ? ts.factory.createTypeReferenceNode("Blob") : undefined;
    },
  });
  return astToString(ast);
}

async function generateSchemas(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "dmwork-schemas-"));
  try {
    await createClient({
      input: fileURLToPath(SPEC_URL),
      output: { path: folder, entryFile: false, header: [] },
      logs: { level: "silent", file: false },
      plugins: [
        {
          name: "zod",
          requests: false,
          $resolvers: {
            // Keep the fields that a newer server adds.
            object: ({ $, nodes, plugin, schema, ...context }) =>
              Object.keys(schema.properties ?? {}).length === 0
                ? undefined
                : $(plugin.imports.z)
                    .attr("looseObject")
                    .call(nodes.shape({ $, nodes, plugin, schema, ...context })),
            // The transport quotes 64-bit ids before it parses an answer.
            number: ({ $, plugin, schema }) =>
              schema.format === "int64"
                ? $(plugin.imports.z).attr("string").call().attr("regex").call($.regexp("^-?\\d+$"))
                : undefined,
          },
        },
      ],
    });
    return (await readFile(join(folder, "zod.gen.ts"), "utf8")).trimStart();
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function generateOperations(schemas: string): string {
  const rows = readOperations().map(({ operationId, method, path, ...operation }) => {
    const facts = JSON.stringify({
      method: method.toUpperCase(),
      path,
      safeToRepeat: operation["x-safe-to-repeat"],
      permanentCodes: operation["x-permanent-codes"],
      currentOnly: operation["x-current-only"],
      laterOnly: operation["x-later-only"],
      rateLimit: operation["x-rate-limit"],
    });
    const name = `z${operationId.charAt(0).toUpperCase()}${operationId.slice(1)}Response`;
    const answer = schemas.includes(`export const ${name} `) ? `schemas.${name}` : "undefined";
    return `  ${operationId}: ${facts.slice(0, -1)},"answer":${answer}},\n`;
  });
  return `import * as schemas from "./schemas.ts";\n\nexport const OPERATIONS = {\n${rows.join("")}} as const;\n`;
}

const root = process.argv[2] ?? fileURLToPath(new URL("..", import.meta.url));
const output = join(root, "generated");
const schemas = await generateSchemas();
await mkdir(output, { recursive: true });
await writeFile(join(output, "types.ts"), BANNER + (await generateTypes()));
await writeFile(join(output, "schemas.ts"), BANNER + schemas);
await writeFile(join(output, "operations.ts"), BANNER + generateOperations(schemas));
await mkdir(join(root, "docs"), { recursive: true });
await writeFile(join(root, "docs", "api.md"), renderReference(readSpec()));
