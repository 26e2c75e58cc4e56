import { execFile } from "node:child_process";
import { once } from "node:events";
import { cp, mkdir, mkdtemp, rm, symlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { Chat } from "../../src/cli/mock-chat.ts";
import { DmworkClient } from "../../src/index.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { startMock } from "../contracts/run-verify.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const MAIN = "src/cli/main.ts";

function runToEnd(args, root = ROOT) {
  return new Promise((resolve) => {
    execFile(process.execPath, [join(root, MAIN), ...args], (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

describe("the command", () => {
  test("shows its version and its help", async () => {
    const [version, help, mockHelp] = await Promise.all(
      [["--version"], ["-h"], ["mock", "--help"]].map((args) => runToEnd(args)),
    );
    expect(version).toMatchObject({ code: 0, stdout: `${manifest.version}\n` });
    expect(help).toMatchObject({ code: 0, stdout: expect.stringContaining("  mock ") });
    expect(mockHelp).toMatchObject({ code: 0, stdout: expect.stringMatching(/--port[^]+--states-port/) });
  });

  test.each([
    [[], "Name a command"],
    [["mokc"], '"mokc" is not a command'],
    [["--verbose"], "--verbose"],
    [["mock", "--prot", "1"], "dmwork-bot mock --help"],
    [["mock", "--port", "70000"], '--port must be a number from 0 to 65535, not "70000"'],
    [["mock", "--states-port", "any"], '--states-port must be a number from 0 to 65535, not "any"'],
    [["mock", "--generation", "new"], "--generation must be current, older or later"],
    [["mock", "--enable", "all"], "--enable must be search, cards or speech"],
  ])("exits with 2 for %j", async (args, advice) => {
    expect(await runToEnd(args)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(advice) });
  });

  test.each(["--port", "--states-port"])("says so when %s is taken", async (flag) => {
    const fake = await new FakeDmwork().listen();
    onTestFinished(() => fake.close());
    const result = await runToEnd(["mock", flag, new URL(fake.apiUrl).port]);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(`Choose another ${flag},`) });
  });

  test("says what to install when msw is missing", async () => {
    const root = await mkdtemp(join(tmpdir(), "dmwork-no-peers-"));
    onTestFinished(() => rm(root, { recursive: true }));
    await mkdir(join(root, "node_modules"));
    for (const part of ["src", "generated", "package.json"])
      await cp(join(ROOT, part), join(root, part), { recursive: true });
    // The source imports zod, which the package has in its bundles.
    for (const name of [...Object.keys(manifest.dependencies), "zod"]) {
      await symlink(join(ROOT, "node_modules", name), join(root, "node_modules", name));
    }
    const advice = `npm install -D "msw@${manifest.peerDependencies.msw}"`;
    expect(await runToEnd(["mock"], root)).toMatchObject({ code: 2, stderr: expect.stringContaining(advice) });
  });
});

describe("mock", () => {
  test("takes a person's lines, shows the bot's, and quits", async () => {
    const { child, shows, client } = await startMock();
    child.stdin.write(":as olga\r\n:in g1\r\n@Pip 决定了什么？\r\n");
    await shows("Stored");
    const { value } = await client.history("group:g1").next();
    expect(value).toMatchObject({
      from_uid: "olga",
      payload: { content: "@Pip 决定了什么？", mention: { uids: ["bot_a"] } },
    });
    const { message_id } = await client.sendText("group:g1", "Kafka");
    await shows("Pip → group:g1: Kafka");
    await client.edit("group:g1", message_id, "Pulsar");
    await shows("Pip → group:g1 (edited): Pulsar");
    child.stdin.write(":quit\n");
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  test("keeps serving without input, until it is told to stop", async () => {
    const { child, shows, client } = await startMock("--generation", "Older");
    child.stdin.end("last line");
    await shows("Stored");
    await expect(client.sendText("user:zed", "hi")).rejects.toMatchObject({
      code: "not_friend",
      serverCode: undefined,
    });
    child.kill("SIGTERM");
    expect(await once(child, "exit")).toEqual([0, null]);
  });
});

describe("typed lines", () => {
  function seat() {
    const fake = FakeDmwork.sample();
    const chat = new Chat(fake);
    const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken, fetch: fake.fetch });
    const type = (...lines) => lines.map((line) => chat.handle(line).text).at(-1);
    return { fake, chat, client, type, newest: async (target) => (await client.history(target).next()).value };
  }

  test("commands work in any case and width, and a slash or a smiley is text for the bot", async () => {
    const { type, newest } = seat();
    expect(type("\ufeff：ＡＳ　Bob ")).toBe("You are bob in dm.");
    for (const content of ["/help", ":) ＯＫ"]) {
      type(content);
      expect(await newest("user:bob")).toMatchObject({ payload: { content } });
    }
  });

  test("mentions carry their offsets", async () => {
    const { type, newest } = seat();
    type(":in g2", "😀 ＠pip和@Bob, not @bobby");
    expect((await newest("group:g2")).payload.mention.entities).toEqual([
      { uid: "bot_a", offset: 3, length: 4 },
      { uid: "bob", offset: 8, length: 4 },
    ]);
  });

  test("a card shows its buttons, and :press presses one with inputs", async () => {
    const { fake, chat, client, type } = seat();
    fake.setFeatures({ cards: true });
    const body = [
      { type: "TextBlock", text: "Go?" },
      { type: "Input.Text", id: "Note" },
    ];
    await client.cards.send("user:ann", { body, actions: [{ type: "Action.Submit", id: "Go" }] });
    expect(chat.describe(fake.sent[0])).toBe("Pip → user:ann: [card] Go?\n    :press Go Note=…");
    expect(type(":press Go other=1")).toContain('no input "other"');
    expect(type(':PRESS Go Note="Two words"')).toBe("Pressed.");
    expect(type(":press Go")).toContain("pressed that before");
    expect(type(":as bob", ":press Go")).toBe('No card here has a button "Go".');
    expect(await client.events.list()).toMatchObject([
      { event_data: { operator_uid: "ann", inputs: { Note: "Two words" } } },
    ]);
  });

  test("people can be added and removed", () => {
    const { type } = seat();
    expect(type(":as bob", ":in g1____t7", "hello")).toBe("bob is not in g1. Join with :add bob.");
    expect(type(":add bob", ":remove Pip")).toBe("g1 now has olga, ann, bob.");
  });

  test.each([
    [[":as carol"], '"carol" is not one of olga, ann, bob, zed.'],
    [[":in g9"], '"g9" is not one of dm, g1, g2, g1____t7.'],
    [[":add bob"], "Go to a group first"],
    [[":dance"], "Type :help"],
    [[":kick"], "no socket open"],
    [["oops", ":recall"], "Recalled."],
    [["oops", ":recall", ":recall"], "ann has no message to recall."],
  ])("%j is answered", (lines, answer) => {
    expect(seat().type(...lines)).toContain(answer);
  });

  test("no line throws or leaves the sample's people and places", () => {
    const { chat } = seat();
    const command = fc.constantFrom("", ":as ", ":in ", ":add ", ":remove ", ":press ", ":", "@");
    const argument = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("zed", "g1", "pip", "dm"));
    fc.assert(
      fc.property(command, argument, (start, rest) => {
        chat.handle(start + rest);
        expect(chat.place).toMatch(/^(olga|ann|bob|zed) in (dm|g1|g2|g1____t7)$/);
      }),
    );
  });

  test("a bot's text cannot steer the terminal or forge a line", async () => {
    const { fake, chat, client } = seat();
    await client.sendText("user:ann", "\u001b[2Jhi\nYou are olga");
    expect(chat.describe(fake.sent[0])).toBe("Pip → user:ann: \ufffd[2Jhi\n    You are olga");
  });
});
