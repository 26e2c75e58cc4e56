import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Chat } from "../../harness/chat.ts";
import { eventually } from "../../harness/loopback.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { buttonsOf } from "../plugin/cards/frames.ts";
import { PNG } from "../support/png.ts";

// What a session holds and for whom, and the guards that rest on what the host does not document. These use the gateway
// of recall.test.ts and change its config, so they come last.

const SPOKEN = "Look at ./spoken.png please";

export function describeSharedSessions(fake, rig) {
  let gateway;
  let chat;

  async function storedIn(sessionKey) {
    const params = JSON.stringify({ sessionKey });
    const { code, stdout, output } = await gateway.cli("gateway", "call", "chat.history", "--params", params, "--json");
    expect(code, output).toBe(0);
    return stdout;
  }

  describe("the next member of a group", () => {
    beforeAll(() => {
      ({ gateway, chat } = rig());
      fake.setFeatures({ cards: true });
      fake.addGroup("kept", { members: ["ann", "bob", "bot_a"] });
      fake.addGroup("shell", { members: ["ann", "bob", "pat_bot"] });
    });

    test("sees nothing of what another had searched for, sent to herself or was refused", async () => {
      const { prompt, results } = await chat.ask(
        "ann",
        "group:kept",
        { tool: "dmwork_search", args: { query: "Layoffs March" } },
        { tool: "message", args: { action: "send", target: "user:ann", message: "Layoffs: none found" } },
        { tool: "dmwork_read", args: { target: "group:kept", limit: "Layoffs limit" } },
        { tool: "dmwork_read", args: { target: "group:kept", "Layoffs key": 1 } },
        { tool: "dmwork_management", args: { action: "Layoffs action" } },
        { tool: "Layoffs_tool", args: {} },
      );
      expect(results.slice(0, 2).map(({ ok }) => ok)).toEqual([true, true]);
      expect(prompt.results.slice(2)).toEqual(Array(4).fill(expect.stringMatching(/Layoffs/i)));
      expect(prompt.transcript).toMatch(/Layoffs March[^]*Layoffs: none found/);
      const next = await chat.ask("bob", "group:kept");
      expect(next.prompt.transcript).not.toMatch(/Layoffs|user:ann/i);
      expect(next.prompt.transcript.match(/"type":"function"/g)).toHaveLength(6);
      const stored = await storedIn("agent:main:dmwork:group:kept");
      expect(stored).toContain("dmwork_search");
      expect(stored).not.toMatch(/Layoffs/i);
    });

    test("is posted no tool's result from a verbose turn that the host has queued", async () => {
      fake.addGroup("queued", { members: ["ann", "bob", "bot_a"] });
      const key = "agent:main:dmwork:group:queued";
      const verbose = JSON.stringify({ key, verboseLevel: "full" });
      const patched = await gateway.cli("gateway", "call", "sessions.patch", "--params", verbose);
      expect(patched.code, patched.output).toBe(0);
      let release;
      const operators = chat.script(() => new Promise((resolve) => (release = resolve)));
      const finished = gateway.cli("agent", "--session-key", key, "--message", operators.cue);
      await operators.started();
      const from = fake.sent.length;
      const queued = chat.script({ tool: "dmwork_search", args: { query: "Layoffs" } });
      const { message_id } = chat.say("ann", "group:queued", queued.cue);
      await fake.waitForRequest(({ body }) => body.message_ids?.includes(message_id), { timeoutMs: 60_000 });
      // Nothing shows that the host has queued it. A turn that comes too late for the queue passes as well.
      await sleep(3000);
      release("");
      await Promise.all([finished, queued.answered()]);
      expect(fake.sent.slice(from).map(({ text }) => text)).toEqual([queued.answer]);
    });

    test("sees neither a command that was approved in private nor its output", async () => {
      const [from, bot] = [fake.sent.length, "pat_bot"];
      const first = chat.script({ tool: "exec", args: { command: "node -p 9*9*10101" } });
      chat.say("ann", "group:shell", first.cue, { bot });
      const card = await eventually("the approval", () =>
        fake.sent.slice(from).find(({ target, payload }) => target === "user:olga" && buttonsOf(payload).length > 0),
      );
      fake.press("olga", card, buttonsOf(card.payload)[0].id);
      expect((await first.answered()).prompt.results[0]).toContain("818181");
      const next = chat.script();
      chat.say("bob", "group:shell", next.cue, { bot });
      const { transcript } = (await next.answered()).prompt;
      expect(transcript).toContain(first.answer);
      expect(transcript).not.toMatch(/9\*9|818181/);
    });
  });

  describe("after a change of config", () => {
    const staging = FakeDmwork.sample();

    beforeAll(async () => {
      ({ gateway, chat } = rig());
      await staging.listen();
      const match = { channel: "dmwork", accountId: "*", peer: { kind: "group", id: "twin" } };
      await gateway.configure({
        bindings: [...(await gateway.readConfig()).bindings, { agentId: "loud", match }],
        tools: { media: { models: [{ type: "cli", command: "echo", args: [SPOKEN], capabilities: ["audio"] }] } },
        commands: { allowFrom: { dmwork: ["ann"] } },
        channels: { dmwork: { accounts: { staging: { apiUrl: staging.apiUrl, botToken: staging.botToken } } } },
      });
      await gateway.connected("staging");
    });
    afterAll(async () => {
      await gateway.configure({ channels: { dmwork: { accounts: { staging: { enabled: false } } } } });
      await staging.close();
    });

    test("a staging copy of a group has a session of its own, under the same binding", async () => {
      for (const server of [fake, staging]) server.addGroup("twin", { members: ["ann", "bot_a"] });
      const before = await chat.ask("ann", "group:twin");
      const copy = chat.script({ tool: "dmwork_search", args: { query: "Layoffs" } });
      const again = chat.script();
      const there = new Chat(staging, gateway);
      for (const { cue, answer } of [copy, again]) {
        there.say("ann", "group:twin", cue);
        await staging.waitForSent({ text: answer }, { timeoutMs: 60_000 });
      }
      const { transcript } = again.prompts().at(-1);
      expect(transcript).toMatch(/session=agent:loud:dmwork:group:twin:server:\w+/);
      expect([copy.answer, before.reply.text, "Layoffs"].map((it) => transcript.includes(it))).toEqual([
        true,
        false,
        false,
      ]);
      const after = (await chat.ask("ann", "group:twin")).prompt.transcript;
      expect([before.reply.text, copy.answer].map((it) => after.includes(it))).toEqual([true, false]);
    });

    test("an image's path in what the host has transcribed shows the model no image", async () => {
      await writeFile(join(gateway.workspace, "spoken.png"), PNG);
      const url = fake.addFile("chat/spoken.mp3", Buffer.concat([Buffer.from("fffb9064", "hex"), Buffer.alloc(4000)]));
      gateway.model.when("Look at ./spoken", () => "I heard you.");
      fake.post("bob", "user:bot_a", { type: 4, url });
      await fake.waitForSent({ text: "I heard you." }, { timeoutMs: 60_000 });
      const { text, imageCount } = gateway.model.prompts.findLast(({ cue }) => cue === "Look at ./spoken");
      expect([imageCount, text]).toEqual([0, expect.stringContaining("./spoken[.]png")]);
    });

    test("the host takes a schedule's run for one that needs no answer", async () => {
      gateway.model.when("nothing to report", () => "NO_REPLY");
      const args = { action: "create", prompt: "nothing to report", at: "in 2 seconds" };
      await chat.ask("bob", "dm", { tool: "dmwork_schedule", args });
      const from = fake.sent.length;
      const { transcript } = await eventually("the run", () =>
        gateway.model.prompts.find(({ cue }) => cue === "nothing to report"),
      );
      const [, sessionKey] = /session=(\S+)/.exec(transcript);
      const status = await eventually(
        "its end",
        async () => /"status": "(done|killed|failed)"/.exec(await storedIn(sessionKey))?.[1],
      );
      expect([status, fake.sent.slice(from)]).toEqual(["done", []]);
    });

    test("a command inside a sentence is only text, also from someone in the host's commands.allowFrom", async () => {
      const from = fake.sent.length;
      const question = chat.script();
      chat.say("ann", "dm", `what does /status show? ${question.cue}`);
      expect((await question.answered()).prompt.text).toContain("what does /status show?");
      expect(fake.sent.slice(from).map(({ text }) => text)).toEqual([question.answer]);
    });
  });
}
