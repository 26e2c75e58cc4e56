import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { resolveAccount } from "../../src/plugin/config/accounts.ts";
import { runAccount } from "../../src/plugin/monitor.ts";
import { ownerOf, stateDirOf } from "../../src/plugin/state.ts";
import { startFake, tempDir, until } from "../realtime/harness.ts";
import { runtimeWith } from "../soak/host.ts";
import { breakDisk, DISK_FAULTS } from "./disk.ts";

const logged = vi.hoisted(() => []);
vi.mock("../../src/plugin/log.ts", () => {
  const log = (line) => logged.push(line);
  return { logFor: () => ({ info: () => undefined, warn: log, error: log }), logAudit: () => undefined };
});

async function setUp() {
  vi.stubEnv("OPENCLAW_STATE_DIR", await tempDir());
  onTestFinished(() => vi.unstubAllEnvs());
  logged.length = 0;
  const fake = await startFake();
  const dmwork = { apiUrl: fake.apiUrl, botToken: fake.botToken, debounceMs: 0, search: { backend: "off" } };
  const config = { channels: { dmwork } };
  const account = resolveAccount(config);
  const prompts = [];
  let questions = 0;
  const runtime = runtimeWith(config, async ({ ctxPayload }) => void prompts.push(ctxPayload.message.bodyForAgent));

  function start() {
    const stopping = new AbortController();
    const context = { cfg: config, accountId: "default", account, abortSignal: stopping.signal };
    const ended = runAccount({ ...context, getStatus: () => ({}), setStatus: () => undefined }, runtime);
    const stop = () => (stopping.abort(), ended);
    onTestFinished(() => stop().catch(() => undefined));
    return { ended, stop };
  }

  /** Says something in g1, then addresses the bot, and gives what the model is shown. */
  async function promptAfter(talk) {
    await fake.sockets.waitForConnection();
    const question = `question ${++questions}?`;
    fake.post("ann", "group:g1", talk);
    fake.post("ann", "group:g1", question, { mention: ["bot_a"] });
    await until(() => expect(prompts.at(-1)).toContain(question));
    return prompts.at(-1);
  }

  return { fake, account, folder: stateDirOf("default"), start, prompts, promptAfter };
}

describe("identity.json", () => {
  test.each([
    ["half written", (text) => text.slice(0, 40)],
    ["empty", () => ""],
    ["zeros", (text) => "\0".repeat(text.length)],
  ])("%s, it gives nobody the owner's rights, and the next start writes it again", async (_, change) => {
    const { account, folder, start } = await setUp();
    const first = start();
    await until(() => expect(ownerOf(account)).toBe("olga"));
    await first.stop();
    const path = join(folder, "identity.json");
    writeFileSync(path, change(readFileSync(path, "utf8")));
    expect(ownerOf(account)).toBeUndefined();
    start();
    await until(() => expect(ownerOf(account)).toBe("olga"));
  });

  test.each(DISK_FAULTS)("on %s the start fails by name, and leaves the old file and no socket", async (code) => {
    const { fake, account, folder, start } = await setUp();
    const first = start();
    await until(() => expect(ownerOf(account)).toBe("olga"));
    await first.stop();
    const files = readdirSync(folder);
    breakDisk(code);
    await expect(start().ended).rejects.toThrow(new RegExp(`account "default".*${code}`));
    expect([ownerOf(account), readdirSync(folder)]).toEqual(["olga", files]);
    await until(() => expect(fake.sockets.open).toBe(0));
  });

  test("a directory in its place stops the start, and what came meanwhile is answered afterwards", async () => {
    const { fake, folder, start, prompts } = await setUp();
    const path = join(folder, "identity.json");
    mkdirSync(path, { recursive: true });
    await expect(start().ended).rejects.toThrow(path);
    await until(() => expect(fake.sockets.open).toBe(0));
    fake.post("bob", "user:bob", "anyone there?");
    rmSync(path, { recursive: true });
    start();
    await until(() => expect(prompts).toContain("anyone there?"));
  });
});

describe("a context mark", () => {
  async function withMark() {
    const world = await setUp();
    world.start();
    expect(await world.promptAfter("first")).toContain("first");
    const folder = join(world.folder, "context");
    await until(() => expect(readdirSync(folder)).toHaveLength(1));
    return { ...world, folder, path: join(folder, readdirSync(folder)[0]) };
  }

  test("half written, it is reported to the log and the model, brings back no old talk, and is mended", async () => {
    const { path, promptAfter } = await withMark();
    writeFileSync(path, '{"v":1,"aft');
    const prompt = await promptAfter("second");
    expect(prompt).toContain("could not be fetched");
    expect(prompt).not.toContain("first");
    expect(logged.join("\n")).toContain(`${path} is damaged`);
    expect(await promptAfter("third")).toMatch(/^(?!.*(first|second)).*third/s);
  });

  test.each(DISK_FAULTS)("on %s the turn runs, the log says so, and talk is repeated, not lost", async (code) => {
    const { folder, promptAfter } = await withMark();
    const mend = breakDisk(code);
    expect(await promptAfter("second")).toContain("second");
    await until(() => expect(logged.join("\n")).toMatch(new RegExp(`state directory.*${code}`)));
    mend();
    expect(readdirSync(folder)).toHaveLength(1);
    expect(await promptAfter("third")).toMatch(/^(?!.*first).*second.*third/s);
  });
});
