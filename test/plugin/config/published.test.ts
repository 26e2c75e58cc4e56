import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ACCOUNT_FIELDS } from "../../../src/plugin/config/settings.ts";
import { setupContract } from "../../../src/plugin/setup/flags.ts";

const root = join(import.meta.dirname, "../../..");
const text = (path) => readFileSync(join(root, path), "utf8");

test("openclaw.plugin.json is what `npm run generate` writes", () => {
  const folder = mkdtempSync(join(tmpdir(), "dmwork-manifest-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  execFileSync(process.execPath, [join(root, "scripts/manifest.ts"), join(folder, "manifest.json")]);
  expect(text("openclaw.plugin.json")).toBe(readFileSync(join(folder, "manifest.json"), "utf8"));
});

test("package.json offers the flags that setup takes", () => {
  const { channel, setupFeatures } = JSON.parse(text("package.json")).openclaw;
  expect(channel.setup).toEqual(setupContract.metadata);
  expect(setupFeatures.configPromotion).toBe(setupContract.configPromotion);
});

test("docs/settings.md has each setting, with its default, its fallback and its meaning", () => {
  const shown = (value) => (value === undefined ? "" : `\`${JSON.stringify(value)}\``);
  const rowsOf = (fields, prefix) =>
    Object.entries(fields).flatMap(([name, setting]) => {
      if (setting.kind !== "field")
        return rowsOf(setting.fields, `${prefix}${name}.${setting.kind === "table" ? "<id>." : ""}`);
      const ifBad = setting.vital ? "does not start" : setting.ifBad === setting.default ? "" : shown(setting.ifBad);
      return `| \`${prefix}${name}\` | ${shown(setting.default)} | ${ifBad} | ${setting.description} |`;
    });
  const [, table] = /## Every setting\n([^]*?)\n## /.exec(text("docs/settings.md"));
  expect(table.split("\n").filter((line) => line.startsWith("| `"))).toEqual(rowsOf(ACCOUNT_FIELDS, ""));
});
