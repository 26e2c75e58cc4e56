import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { transformSync } from "rolldown/utils";
import { expect, onTestFinished, test } from "vitest";
import { ANN, temporaryFolder, textsOf } from "../../recall/harness.ts";
import { textOnDisk, filled, indexing, postMany, world } from "../harness.ts";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const SLOW = { timeout: 120_000 };

async function served() {
  const fake = await world().listen();
  onTestFinished(() => fake.close());
  return fake;
}

/** Runs code in a process of its own, which must end by itself, and gives what it returns. */
async function inProcess(fake, options, body, { root = ROOT, extension = "ts", flags = [] } = {}) {
  const from = (path) => JSON.stringify(pathToFileURL(join(root, "src", `${path}.${extension}`)).href);
  const code = `
    import { DmworkClient } from ${from("client/client")};
    import { assemble } from ${from("recall/parts")};
    import { readRecallOptions } from ${from("recall/options")};
    import { recallOver } from ${from("recall/recall")};
    
    const client = new DmworkClient(${JSON.stringify({ apiUrl: fake.apiUrl, botToken: fake.botToken })});
    const options = { botId: "bot_a", search: { backend: "local" }, ...${JSON.stringify(options)} };
    const parts = assemble(readRecallOptions({ client, onError: console.error, ...options }));
    const recall = recallOver(parts);
    const find = async (query) => (await recall.search({ requester: "ann", origin: "user:ann", query })).data.count;
    console.log(JSON.stringify((await (async () => { ${body} })()) ?? null));
    await recall.close();`;
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    [...flags, "--input-type=module", "-e", code],
    {
      timeout: 100_000,
    },
  );
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

test("processes that start on one new index at once all fill and search it", SLOW, async () => {
  const [fake, stateDir] = [await served(), temporaryFolder()];
  postMany(fake, "group:g1", 1000, (at) => (at % 100 === 0 ? "okapi" : "chatter"));
  const body = `
    while (!(await parts.search.admin.status()).complete) await new Promise((resolve) => setTimeout(resolve, 20));
    return [await find("okapi"), (await parts.search.admin.status()).conversations[0].messages];`;
  const answers = await Promise.all([1, 2, 3].map(() => inProcess(fake, { stateDir }, body)));
  expect(answers).toEqual([1, 2, 3].map(() => [10, 1003]));
});

test("another process can look at, rebuild and purge an index that is in use", SLOW, async () => {
  const fake = await served();
  const bot = indexing(fake);
  const command = (body) => inProcess(fake, { stateDir: bot.stateDir, preload: false }, body);
  await filled(bot);
  expect(await command("return parts.search.admin.status();")).toMatchObject({ messages: 7, complete: true });

  let isRebuilding = true;
  const rebuilding = command("return parts.search.admin.rebuild();").finally(() => (isRebuilding = false));
  while (isRebuilding) expect(textsOf(await bot.recall.search({ ...ANN, query: "kafka" }))).toHaveLength(2);
  expect((await rebuilding).state).toBe("ready");

  await command("await parts.search.admin.purge();");
  expect((await bot.parts.search.admin.status()).messages).toBe(0);
  expect(textOnDisk(bot.stateDir).includes("afka")).toBe(false);
  expect(textsOf(await bot.recall.search({ ...ANN, query: "kafka" }))).toHaveLength(2);
});

test("a process follows when another has replaced the file", SLOW, async () => {
  const fake = await served();
  const bot = indexing(fake);
  await filled(bot);
  rmSync(join(bot.stateDir, "search"), { recursive: true });
  fake.post("ann", "group:g2", "okapi");
  await inProcess(fake, { stateDir: bot.stateDir, preload: false }, "await parts.search.admin.rebuild();");
  expect((await bot.parts.search.admin.status()).messages).toBe(8);
});

test("a Node without node:sqlite scans, and makes no index", SLOW, async () => {
  const [fake, stateDir] = [await served(), temporaryFolder()];
  const body = 'return [await find("部署"), (await parts.search.admin.status()).state];';
  expect(await inProcess(fake, { stateDir }, body, { flags: ["--no-experimental-sqlite"] })).toEqual([
    2,
    "unsupported",
  ]);
  expect(readdirSync(stateDir)).toEqual(["audit.jsonl"]);
});

test("the worker runs from a compiled copy of the package in another folder", SLOW, async () => {
  const root = join(temporaryFolder(), "a copy #1", "node_modules", "dmwork-bot");
  const typescript = { onlyRemoveTypeImports: true, rewriteImportExtensions: true };
  for (const folder of [
    "generated",
    ...["util", "discussions", "client", "directory", "access", "files", "history", "search", "recall"].map(
      (it) => `src/${it}`,
    ),
  ]) {
    for (const name of readdirSync(join(ROOT, folder), { recursive: true }).filter((it) => it.endsWith(".ts"))) {
      // The build gives the worker this name.
      const path = join(
        root,
        folder,
        name.replace("sqlite/worker.ts", "sqlite/dmwork-bot-index.ts").replace(/ts$/, "js"),
      );
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, transformSync(name, readFileSync(join(ROOT, folder, name), "utf8"), { typescript }).code);
    }
  }
  cpSync(join(ROOT, "package.json"), join(root, "package.json"));
  symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));
  const body = 'return [(await parts.search.admin.rebuild()).messages, await find("部署")];';
  const options = { stateDir: temporaryFolder(), preload: false };
  expect(await inProcess(await served(), options, body, { root, extension: "js" })).toEqual([7, 2]);
});
