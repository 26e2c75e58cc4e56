import { execFileSync } from "node:child_process";
import {
  existsSync,
  globSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, join } from "node:path";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { OPERATIONS } from "../../generated/operations.ts";
import { Child, run, succeeded } from "../../harness/child.ts";
import { eventually } from "../../harness/loopback.ts";
import { PROJECT_ROOT } from "../../harness/pack.ts";
import { MANAGEMENT_TOOL, READ_TOOL, SCHEDULE_TOOL, SEARCH_TOOL } from "../../src/plugin/agent/descriptions.ts";
import { channelConfigSchema } from "../../src/plugin/config/json-schema.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { docxOf, paragraph } from "../support/office.ts";
import { pdfOf } from "../support/pdf.ts";
import { relaying, serveModel } from "../support/tool-model.ts";
import { READMES, TOPICS } from "../support/pages.ts";
import { describePublicApi, examplesOf } from "../support/public-api.ts";
import { describeContents } from "./package/contents.ts";
import { describeProjects } from "./package/projects.ts";

const folder = realpathSync(mkdtempSync(join(tmpdir(), "dmwork-consumer-")));
const installed = join(folder, "node_modules/dmwork-bot");
const WAIT = { timeoutMs: 60_000 };
let installedBytes;

/** The oldest Node on this machine's PATH, so that on one with Node 20 the package is tried there. */
const [[oldestNode, oldestMajor]] = process.env.PATH.split(delimiter)
  .map((directory) => join(directory, "node"))
  .filter((path) => existsSync(path))
  .map((path) => [path, Number(execFileSync(path, ["-p", "parseInt(process.versions.node)"]))])
  .filter(([, major]) => major >= 20)
  .sort((a, b) => a[1] - b[1]);

const samples = [...READMES, ...TOPICS].flatMap((page) =>
  [...readFileSync(page, "utf8").matchAll(/^```ts\n([\s\S]*?)^```/gm)].map(([, code], index) => ({
    name: `${basename(page, ".md")}-${index + 1}`,
    code,
  })),
);
const examples = readdirSync("examples").map((file) => ({
  name: basename(file, ".ts"),
  code: readFileSync(join("examples", file), "utf8"),
}));

/** What an `@example` takes for granted. */
const EXAMPLES_CONTEXT = `
  import { ChannelType, DmworkBot, DmworkClient, formatTarget, isNotice, listen, type Message } from "dmwork-bot";
  import { openInbox, parseTarget, PayloadType, resolveMediaUrl } from "dmwork-bot";
  import { type Asker, attachRecall, createRecall, formatAuditLine, type Recall } from "dmwork-bot/recall";
  import { citeSources, recallTools, ShownMessages } from "dmwork-bot/tools";
  declare const apiUrl: string, botToken: string, recording: Buffer;
  declare const bot: DmworkBot, client: DmworkClient, recall: Recall, message: Message;
  declare const asker: Asker, shown: ShownMessages, answer: string, reply: (text: string) => Promise<unknown>;`;
const apiExamples = () => examplesOf(installed, ["DmworkBot", "DmworkClient", "Recall"]);

function bytesIn(path) {
  const entries = readdirSync(path, { recursive: true, withFileTypes: true });
  return entries.reduce(
    (sum, entry) => sum + (entry.isFile() ? statSync(join(entry.parentPath, entry.name)).size : 0),
    0,
  );
}

/** Puts packages of this checkout into the consumer's folder, as if it had installed them. */
function lend(...names) {
  mkdirSync(join(folder, "node_modules/@types"), { recursive: true });
  for (const name of names.filter((it) => !existsSync(join(folder, "node_modules", it))))
    symlinkSync(join(PROJECT_ROOT, "node_modules", name), join(folder, "node_modules", name));
}

async function start(name, args = [], variables = {}) {
  const fake = await FakeDmwork.sample({ features: { search: true, cards: true, speech: true } }).listen();
  const cwd = mkdtempSync(join(folder, "run-"));
  const env = { DMWORK_API_URL: fake.apiUrl, DMWORK_BOT_TOKEN: fake.botToken, ...variables };
  const child = new Child(oldestNode, [join(folder, "out", `${name}.js`), ...args], { cwd, env });
  onTestFinished(() => child.stop().then(() => fake.close()));
  return { fake, child };
}

async function startListening(name, variables) {
  const { fake, child } = await start(name, [], variables);
  await eventually(`${name} to connect`, () => fake.sockets.isConnected() || !child.running);
  expect(child.running, child.output).toBe(true);
  return fake;
}

beforeAll(async () => {
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  succeeded(
    "npm install",
    await run("npm", ["install", "--prefer-offline", "--no-audit", "--omit=optional", inject("tarball")], {
      cwd: folder,
    }),
  );
  installedBytes = bytesIn(join(folder, "node_modules"));
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

describe("the packed package, installed by itself", () => {
  test("is under 12 MB, without OpenClaw and optional dependencies", () => {
    expect(readdirSync(join(folder, "node_modules"))).not.toContain("openclaw");
    expect(installedBytes).toBeLessThan(12_000_000);
  });

  test.each([
    ["publint", "--strict"],
    ["attw", "--format", "table"],
  ])("passes %s", async (linter, ...flags) => {
    const { code, output } = await run(`node_modules/.bin/${linter}`, [inject("tarball"), ...flags], { cwd: "." });
    expect(code, output).toBe(0);
  });

  test("has declarations that need no zod, and still names what is wrong with an option", async () => {
    const declarations = globSync(join(installed, "dist/**/*.d.ts"));
    expect(declarations.length).toBeGreaterThan(10);
    expect(declarations.filter((path) => /"zod|\bz\.[a-zA-Z]/.test(readFileSync(path, "utf8")))).toEqual([]);
    const script = `new (await import("dmwork-bot")).DmworkClient({ apiUrl: "http://a", botToken: "bf_a", retries: "x" })`;
    const { output } = await run(oldestNode, ["--input-type=module", "-e", script], { cwd: folder });
    expect(output).toMatch(/retries.*expected number/);
  });

  test("loads no plugin, test or SQLite code with the client", async () => {
    const script = `
      import { registerHooks } from "node:module";
      registerHooks({ resolve(specifier, context, next) { const found = next(specifier, context); console.log(found.url); return found; } });
      await import("dmwork-bot");`;
    const { stdout } = succeeded(
      "the import",
      await run(process.execPath, ["--input-type=module", "-e", script], { cwd: folder }),
    );
    // A bundle names the source files that it was made of.
    const sourcesOf = (url) =>
      url.includes("/dmwork-bot/dist/") ? (readFileSync(new URL(url), "utf8").match(/^\/\/ src\/.+/gm) ?? []) : url;
    const loaded = [...new Set(stdout.split("\n"))].flatMap(sourcesOf).map((name) => name.replace(folder, ""));
    expect(loaded).toContainEqual(expect.stringContaining("/client/transport/transport.ts"));
    expect(
      loaded.filter((url) =>
        /\/(plugin|testing|recall|cli|directory|access|files|tools|history|search|management)\/|sqlite|msw|openclaw/.test(
          url,
        ),
      ),
    ).toEqual([]);
  });

  test("has a command that verifies a server", async () => {
    const fake = await FakeDmwork.sample().listen();
    onTestFinished(() => fake.close());
    const args = [join(folder, "node_modules/.bin/dmwork-bot"), "verify", "--url", fake.apiUrl];
    const { code, output } = await run(oldestNode, args, { cwd: folder, env: { DMWORK_BOT_TOKEN: fake.botToken } });
    expect(code, output).toBe(0);
    expect(output).toMatch(/[1-9]\d* passed/);
  });

  test("keeps its public API", async () => {
    const keys = (schema, path = "") =>
      Object.entries(
        (schema.anyOf?.[0] ?? schema).properties ??
          (schema.anyOf?.[0].additionalProperties?.properties && { "*": schema.anyOf[0].additionalProperties }) ??
          {},
      ).flatMap(([key, inner]) => (key === "accounts" ? [key] : [path + key, ...keys(inner, `${path}${key}.`)]));
    const help = async (command) =>
      (await run(oldestNode, [join(installed, "dist/src/cli/main.js"), command, "--help"], { cwd: folder })).output;
    const sections = {
      routes: Object.entries(OPERATIONS).map(([id, { method, path }]) => `${id}: ${method} ${path}`),
      tools: [READ_TOOL, SEARCH_TOOL, MANAGEMENT_TOOL, SCHEDULE_TOOL].flatMap(({ name, parameters }) =>
        Object.keys(parameters.properties).map((key) => `${name}.${key}`),
      ),
      "management actions": MANAGEMENT_TOOL.parameters.properties.action.enum,
      settings: keys(channelConfigSchema().schema),
      "verify flags": [...new Set((await help("verify")).match(/--[a-z-]+/g))],
    };
    const lists = Object.entries(sections).map(([title, lines]) => [`// ${title}`, ...lines].join("\n"));
    await expect(`${lists.join("\n\n")}\n\n${describePublicApi(installed)}`).toMatchFileSnapshot("../public-api.txt");
  });
});

describeContents(installed);
describeProjects({ folder, oldestNode, lend });

describe("the docs' samples and the examples, against that package", () => {
  beforeAll(async () => {
    lend("msw", "zod", "@types/node", "ai", "@ai-sdk", "@modelcontextprotocol");
    for (const { name, code } of [...samples, ...examples]) writeFileSync(join(folder, `${name}.ts`), code);
    const blocks = [...apiExamples().values()].flat().map((code) => `{\n${code}\n}`);
    writeFileSync(join(folder, "in-comments.ts"), [EXAMPLES_CONTEXT, ...blocks].join("\n"));
    const compilerOptions = {
      strict: true,
      module: "nodenext",
      target: "es2023",
      lib: ["es2023"],
      skipLibCheck: true,
      outDir: "out",
      // An example's test imports the example as Node runs it, by its .ts name.
      rewriteRelativeImportExtensions: true,
      types: ["node"],
    };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["*.ts"] }));
    const tsc = join(PROJECT_ROOT, "node_modules/typescript/bin/tsc");
    succeeded("Compiling them", await run(tsc, [], { cwd: folder }));
  });

  test("each public function has an example, which has just compiled", () => {
    const all = [...apiExamples()];
    expect(all.map(([name]) => name)).toEqual(
      expect.arrayContaining(["recallTools", "Recall.read", "DmworkClient.groups"]),
    );
    expect(all.filter(([, blocks]) => blocks.length === 0).map(([name]) => name)).toEqual([]);
  });

  // A sample that brings its own fake server ends by itself.
  const listens = ({ code }) =>
    /\b(listen|openInbox)\(client|\bbot\.start\(/.test(code) && !code.includes('"dmwork-bot/testing"');
  const ending = [
    ...samples.filter((sample) => !listens(sample)),
    ...examples.filter(({ name }) => name.endsWith(".test")),
  ];

  test.for(ending)("$name runs to its end", async ({ name }) => {
    const { code, output } = await (await start(name)).child.finished;
    expect(code, output).toBe(0);
  });

  test.for(samples.filter(listens))("$name answers a DM", async ({ name }) => {
    const fake = await startListening(name);
    fake.clearRecords();
    fake.post("ann", "user:bot_a", "hello");
    expect((await fake.waitForSent({ target: "user:ann" }, WAIT)).text).not.toBe("");
  });

  test("the manual's bot with a model is under 30 lines, reads a document, and says why it reads no PDF here", async () => {
    const { name, code } = samples.find((sample) => sample.code.includes("MODEL_URL"));
    expect(code.trimEnd().split("\n").length).toBeLessThan(30);
    const model = await serveModel(undefined);
    onTestFinished(() => model.close());
    const fake = await startListening(name, model.variables);
    const read = async (person, fileName, content) => {
      const url = fake.addFile(`chat/1/${fileName}`, content);
      const seq = fake.post("olga", "group:g1", { type: 8, name: fileName, url }).message_seq;
      model.script = relaying("dmwork_read", JSON.stringify({ target: "group:g1", seq }));
      fake.post(person, "user:bot_a", "what is in the file?");
      return JSON.parse((await fake.waitForSent({ target: `user:${person}` }, WAIT)).text);
    };
    expect((await read("ann", "a.docx", docxOf(paragraph("总价 42")))).data.files[0].text).toBe("总价 42");
    expect((await read("bob", "b.docx", docxOf(paragraph("总价 42")))).code).toBe("not_member");
    // The package was installed without its optional dependencies.
    const { note } = (await read("ann", "a.pdf", Buffer.from(pdfOf("total"), "latin1"))).data.files[0];
    expect(note).toContain(oldestMajor < 22 ? "Node 22" : "clawpdf");
  });

  test("the echo bot repeats a mention, and outlives a stranger", async () => {
    const fake = await startListening("echo");
    fake.post("zed", "user:bot_a", "psst");
    fake.post("bob", "group:g2", "plain talk");
    const { message_id } = fake.post("ann", "group:g2", "@Pip 你好", { mention: ["bot_a"] });
    expect(await fake.waitForSent({}, WAIT)).toMatchObject({
      target: "group:g2",
      text: "You said: 你好",
      payload: { reply: { message_id } },
    });
  });

  test("the button bot answers a press", async () => {
    const fake = await startListening("button");
    fake.post("ann", "user:bot_a", "/deploy");
    const card = await fake.waitForSent({ target: "user:ann" }, WAIT);
    fake.press("ann", card, "deploy");
    expect((await fake.waitForSent({ target: "user:ann" }, WAIT)).text).toBe("Deploying.");
    expect(fake.currentFrame(card).plain).toBe("Confirmed.");
  });

  test("the export prints a group's whole log", async () => {
    const { stdout } = await (await start("export-history", ["group:g1"])).child.finished;
    const lines = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(lines[0].payload.content).toBe("Decided: we use Kafka, and ship on Friday.");
    expect(lines.at(-1).message_seq).toBe(1);
  });

  test("recall without OpenClaw answers a member and refuses an outsider", async () => {
    const fake = await startListening("recall");
    const ask = async (person, text) => {
      fake.post(person, "user:bot_a", text);
      return (await fake.waitForSent({ target: `user:${person}` }, WAIT)).text;
    };
    expect(await ask("ann", "find Kafka")).toContain("Olga: Decided: we use Kafka");
    expect(await ask("bob", "find Kafka")).toMatch(/^Nothing found\./);
    expect(await ask("bob", "read group:g1")).toContain("not in that group");
  });
});
