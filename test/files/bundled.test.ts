import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { run } from "../../harness/child.ts";

// Only the plugin writes files, so the bundled bot of the end-to-end tests does not come here.
const PROGRAM = `
  import { writtenFile } from "./src/files/writing/write-file.ts";
  for (const name of ["a.txt", "a.docx"])
    writtenFile("hello", name).then((file) => console.log(file.name), (error) => console.log(error.phrase.en));`;

test.each(["esm", "cjs"])("a bundle as %s writes plain text, and says why it writes no document", async (format) => {
  const cwd = mkdtempSync(join(tmpdir(), "dmwork-bundle-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const outfile = join(cwd, format === "esm" ? "program.mjs" : "program.cjs");
  const stdin = { contents: PROGRAM, resolveDir: "." };
  await build({ stdin, bundle: true, platform: "node", format, outfile, logLevel: "error" });
  const { output } = await run(process.execPath, [outfile], { cwd });
  expect(output).toMatch(/^a\.txt\n.*a bundler left out a file.*--external:dmwork-bot/);
});
