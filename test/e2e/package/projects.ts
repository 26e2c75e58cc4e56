import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { run, succeeded } from "../../../harness/child.ts";
import { PROJECT_ROOT } from "../../../harness/pack.ts";
import { exercise, INDEX } from "./exercise.ts";

const EVERY_ENTRY = `
  import { DmworkClient } from "dmwork-bot";
  import { createRecall } from "dmwork-bot/recall";
  import { FakeDmwork } from "dmwork-bot/testing";
  import { recallTools } from "dmwork-bot/tools";
  // Types that had been lost to "any" would let these pass.
  export const wrongUses = () => [
    // @ts-expect-error
    new DmworkClient(1),
    // @ts-expect-error
    createRecall(1),
    // @ts-expect-error
    FakeDmwork.sample().post(1),
    // @ts-expect-error
    recallTools(1),
  ];
  console.log([DmworkClient, createRecall, FakeDmwork, recallTools].map((it) => typeof it).join());`;

const WORKING = {
  press: "Pressed.",
  keepsState: true,
  upload: "总价 42",
  form: "总价 42",
  transcribe: expect.stringMatching(/./),
  search: "Decided: we use Kafka, and ship on Friday.",
};
const WHOLLY_WORKING = { ...WORKING, document: { name: "a.docx", text: "总价 42" }, isIndexed: true, printed: "" };
const BLAMES_THE_BUNDLER = expect.stringMatching(/a bundler left out a file.*--external:dmwork-bot/);

/** `folder` has the package installed, and `lend` adds others to it. */
export function describeProjects({ folder, oldestNode, lend }): void {
  describe("in other people's projects", () => {
    const cwd = join(folder, "commonjs");
    const compile = (compiler: string, flags: string) => {
      const args = `--strict --exactOptionalPropertyTypes --types node --target es2022 --lib es2022 ${flags}`.split(
        " ",
      );
      const tsc = join(PROJECT_ROOT, "node_modules", compiler, "bin/tsc");
      return run(process.execPath, [tsc, ...args], { cwd });
    };
    const bundle = (outfile: string, options: object) =>
      build({ entryPoints: [join(cwd, "bot.ts")], bundle: true, platform: "node", outfile, ...options });

    beforeAll(() => {
      lend("msw", "@types/node");
      mkdirSync(cwd);
      writeFileSync(join(cwd, "package.json"), '{ "type": "commonjs" }');
      writeFileSync(join(cwd, "entries.ts"), EVERY_ENTRY);
      writeFileSync(join(cwd, "entries.mts"), EVERY_ENTRY);
      copyFileSync(join(import.meta.dirname, "whole-bot.ts"), join(cwd, "bot.ts"));
    });

    test.each(["node16", "nodenext", "preserve"])(
      "strict TypeScript checks its declarations under module: %s, as CommonJS and as a module",
      async (module) => {
        const flags = `--noEmit --module ${module} entries.ts entries.mts`;
        expect(await compile("typescript-native", flags)).toMatchObject({ code: 0, output: "" });
      },
    );

    test("a project with module: commonjs compiles and runs", async () => {
      // The newer compiler has dropped the resolution that this setting used to mean.
      succeeded("tsc", await compile("typescript", "--module commonjs --outDir out entries.ts bot.ts"));
      expect(succeeded("It", await run(oldestNode, ["out/entries.js"], { cwd })).stdout).toBe(
        "function,function,function,function\n",
      );
      const state = mkdtempSync(join(cwd, "run-"));
      expect(await exercise(process.execPath, [join(cwd, "out/bot.js")], state)).toEqual(WHOLLY_WORKING);
    });

    test("require and import give the same copy", async () => {
      const script = `import("dmwork-bot").then((it) => console.log(it.DmworkBot === require("dmwork-bot").DmworkBot))`;
      expect((await run(oldestNode, ["-e", script], { cwd })).stdout).toBe("true\n");
    });

    test.each([
      { format: "esm", name: "bot.mjs", minify: true },
      { format: "cjs", name: "bot.cjs", minify: false },
    ])(
      "an esbuild bundle as $format works alone, says what it lacks, and keeps the index",
      async ({ name, ...options }) => {
        const alone = mkdtempSync(join(tmpdir(), "dmwork-bundle-"));
        onTestFinished(() => rmSync(alone, { recursive: true }));
        expect((await bundle(join(alone, name), options)).warnings).toEqual([]);
        // The program's own files, under names that the package's might have had.
        for (const own of ["worker.js", "child.js"]) writeFileSync(join(alone, own), "throw new Error()");
        mkdirSync(dirname(join(alone, INDEX)), { recursive: true });
        writeFileSync(join(alone, INDEX), "an earlier index");
        expect(await exercise(process.execPath, [name], alone)).toEqual({
          ...WORKING,
          document: { name: "a.docx", note: BLAMES_THE_BUNDLER },
          isIndexed: false,
          printed: BLAMES_THE_BUNDLER,
        });
        expect(readFileSync(join(alone, INDEX), "utf8")).toBe("an earlier index");
      },
    );

    test("the fix that those errors give works", async () => {
      const beside = mkdtempSync(join(cwd, "run-"));
      await bundle(join(beside, "bot.mjs"), { format: "esm", external: ["dmwork-bot"] });
      expect(await exercise(process.execPath, ["bot.mjs"], beside)).toEqual(WHOLLY_WORKING);
    });
  });
}
