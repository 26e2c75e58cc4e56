import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";

const read = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

test("generated/ and docs/api.md are what `npm run generate` makes of the spec", () => {
  const folder = mkdtempSync(join(tmpdir(), "dmwork-generated-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  execFileSync(process.execPath, ["scripts/generate.ts", folder]);
  expect(read("generated")).toEqual(read(join(folder, "generated")));
  expect(readFileSync("docs/api.md", "utf8")).toBe(read(join(folder, "docs"))["api.md"]);
});
