import { globSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { doctor } from "../../../src/plugin/commands/doctor.ts";
import { checkHostVersion, TESTED_HOST } from "../../../src/plugin/doctor/host-version.ts";
import { useHostRuntime } from "../host-runtime.ts";
import { run, sampleSetup } from "../commands/support.ts";

async function found(cfg, id) {
  const { data } = await run(doctor, cfg, { json: true }, async () => []);
  return data.findings.filter((finding) => finding.id === id).map((it) => `${it.severity}: ${it.message} ${it.fix}`);
}

test("the tested host is the one that the tests run", () => {
  expect(JSON.parse(readFileSync("package.json", "utf8")).devDependencies.openclaw).toBe(TESTED_HOST);
});

const [year, month, day] = TESTED_HOST.split(".").map(Number);

test.each([
  [TESTED_HOST, undefined],
  [`v${TESTED_HOST}+abc123`, undefined],
  [`${TESTED_HOST}-beta.3`, undefined],
  [`${year - 1}.12.31`, undefined],
  [`${TESTED_HOST}-1`, "is newer"],
  [`${year}.${month}.${day + 10}`, "is newer"],
  [`${year}.${month + 3}.1-beta.2`, "is newer"],
  [`${year + 1}.1.1`, "is newer"],
  ["unknown", "may be newer"],
])("of OpenClaw %s, doctor says: %s", (version, words) => {
  expect(/(is|may be) newer/.exec(checkHostVersion(version)[0]?.message.en)?.[0]).toBe(words);
});

test("doctor judges the host that runs it", async () => {
  const { configWith } = await sampleSetup();
  expect(await found(configWith(), "host_version")).toEqual([]);
  useHostRuntime({ version: "2099.1.1" });
  expect(await found(configWith(), "host_version")).toEqual([expect.stringMatching(/^info: .*2099\.1\.1.* is newer/)]);
});

test("doctor says when the earlier sessions are another server's, or their record is damaged", async () => {
  const { home, configWith } = await sampleSetup();
  const path = join(home, "dmwork/sessions.json");
  expect(await found(configWith(), "sessions")).toEqual([]);
  expect(globSync(path)).toEqual([]);
  writeFileSync(path, JSON.stringify({ v: 1, groups: "old.example.com/api", accounts: {} }));
  expect(await found(configWith(), "sessions")).toEqual([
    expect.stringMatching(/^info: .*old\.example\.com\/api.*"localhost:\d+.*sessions\.json/),
  ]);
  writeFileSync(path, "{");
  expect(await found(configWith(), "sessions")).toEqual([expect.stringMatching(/^error: .*cannot be read/)]);
});

test("the plugin imports no part of the SDK that the host's docs call deprecated or private", () => {
  const docs = readFileSync("node_modules/openclaw/docs/plugins/sdk-subpaths.md", "utf8");
  const avoided = [...docs.matchAll(/`(plugin-sdk\/[\w-]+)` \| (?:Deprecated|Private-local)/g)].map(([, path]) => path);
  expect(avoided).toContain("plugin-sdk/media-runtime");
  const imported = globSync("src/**/*.ts").flatMap((file) =>
    [...readFileSync(file, "utf8").matchAll(/"openclaw\/(plugin-sdk\/[\w-]+)"/g)].map(([, path]) => [file, path]),
  );
  expect(imported.filter(([, path]) => avoided.includes(path))).toEqual([]);
});
