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

const shown = (value) => (value === undefined ? "" : `\`${JSON.stringify(value)}\``);
const cellsIn = (page) =>
  text(page)
    .match(/^\| `.*/gm)
    .map((row) => row.slice(2, -2).split(" | "));

function cellsOf(fields, doesNotStart, prefix = "") {
  return Object.entries(fields).flatMap(([name, setting]) => {
    if (setting.kind !== "field")
      return cellsOf(setting.fields, doesNotStart, `${prefix}${name}.${setting.kind === "table" ? "<id>." : ""}`);
    const ifBad = setting.vital ? doesNotStart : setting.ifBad === setting.default ? "" : shown(setting.ifBad);
    return [[`\`${prefix}${name}\``, shown(setting.default), ifBad, setting.description]];
  });
}

test("docs/settings.md has each setting, with its default, its fallback and its meaning", () => {
  expect(cellsIn("docs/settings.md")).toEqual(cellsOf(ACCOUNT_FIELDS, "does not start"));
});

test("the Chinese page has the same, and names every value and key that the English meaning names", () => {
  const withNamesOnly = ([key, usual, ifBad, meaning]) => [
    [key, usual, ifBad],
    new Set(meaning.match(/`[^`]+`/g)?.filter((name) => name !== "`false`")),
  ];
  const chinese = cellsIn("docs/zh-CN/settings.md");
  expect(chinese.map(withNamesOnly)).toEqual(cellsOf(ACCOUNT_FIELDS, "不启动").map(withNamesOnly));
  expect(chinese.filter(([, , , meaning]) => !/\p{Script=Han}/u.test(meaning))).toEqual([]);
});
