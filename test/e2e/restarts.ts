import { once } from "node:events";
import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { NO_PROGRESS } from "../../harness/gateway.ts";
import { eventually } from "../../harness/loopback.ts";

/** What the gateway needs from its first start on, for the tests below. */
export const CONFIG_FOR_RESTARTS = {
  commands: { ownerAllowFrom: ["dmwork:olga"] },
  agents: { defaults: { heartbeat: { every: "24h" } } },
  channels: { dmwork: { ...NO_PROGRESS, allowFrom: ["user:ann", "*"] } },
};

/** The host's own runs, kicks and restarts. They end by killing the gateway, so they come last in the file that lends it. */
export function describeRestarts(fake, running) {
  let gateway;
  let chat;
  const answersTo = ({ answer }) => fake.sent.filter(({ text }) => text?.includes(answer));
  const place = ({ answer }) => fake.sent.findIndex(({ text }) => text?.includes(answer));
  const registrations = () => fake.requestsTo("register").filter(({ bot }) => bot === "bot_a").length;

  beforeAll(() => {
    ({ gateway, chat } = running());
  });

  test("a heartbeat's alert goes to the owner, and not to the first person who may talk to the bot", async () => {
    const alert = chat.script();
    const params = JSON.stringify({ text: alert.cue, mode: "now" });
    const woken = await gateway.cli("gateway", "call", "wake", "--params", params);
    expect(woken.code, woken.output).toBe(0);
    expect((await alert.answered()).reply.target).toBe("user:olga");
  });

  test("a group gets no trace and no tool's result from a turn that the host queues behind the operator's run", async () => {
    fake.addGroup("traced", { members: ["olga", "bot_a"] });
    const key = "agent:main:dmwork:group:traced";
    const params = JSON.stringify({ key, traceLevel: "raw", verboseLevel: "full" });
    const patched = await gateway.cli("gateway", "call", "sessions.patch", "--params", params);
    expect(patched.code, patched.output).toBe(0);
    let release;
    // Its tool calls keep the run going while the message below finds its way into the host's queue.
    const busy = Array(5)
      .fill()
      .map((_, index) => ({ tool: "dmwork_read", args: { limit: index + 1 } }));
    const operators = chat.script(() => new Promise((resolve) => (release = resolve)), ...busy);
    const finished = gateway.cli("agent", "--session-key", key, "--message", operators.cue);
    await operators.started();
    const queued = chat.script({ tool: "dmwork_read", args: { target: "user:olga" } });
    const { message_id } = chat.say("olga", "group:traced", queued.cue);
    await fake.waitForRequest(({ body }) => body.message_ids?.includes(message_id), { timeoutMs: 60_000 });
    release(busy[0]);
    await Promise.all([finished, queued.answered()]);
    const next = chat.script();
    chat.say("olga", "group:traced", `/new ${next.cue}`);
    await next.answered();
    await chat.ask("olga", "group:traced");
    expect(fake.sent.filter(({ target }) => target === "group:traced").map(({ text }) => text)).toEqual(
      Array(3).fill(expect.stringMatching(/^answer-\d+\.$/)),
    );
  });

  test("messages that come during a kick are each answered once, in order", async () => {
    const questions = [chat.script(), chat.script(), chat.script()];
    fake.sockets.kick();
    for (const { cue } of questions) chat.say("ann", "group:g1", cue);
    await questions[2].answered();
    expect(questions.map((question) => question.prompts().length)).toEqual([1, 1, 1]);
    expect(questions.map(place)).toEqual(questions.map(place).toSorted((a, b) => a - b));
  });

  test("a change of config in mid-turn loses neither that turn nor the next", async () => {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const [running, waiting] = [
      chat.script(() => released),
      chat.script({ tool: "dmwork_read", args: { target: "user:ann" } }),
    ];
    chat.say("bob", "group:g2", running.cue);
    await running.started();
    chat.say("bob", "group:g2", waiting.cue);
    const [logged, registered] = [gateway.log.length, registrations()];
    await gateway.configure({ channels: { dmwork: { locale: "en" } } });
    await eventually("the host to see the change", () => gateway.log.includes("config change detected", logged));
    release("");
    await waiting.answered();
    await eventually("the account to restart", () => registrations() === registered + 1);
    const { results } = await chat.ask("bob", "group:g2", { tool: "dmwork_read", args: { target: "user:ann" } });
    expect(results[0].error).toContain("private chat");
    expect([running, waiting].map((question) => answersTo(question).length)).toEqual([1, 1]);
  });

  describe("after a kill in mid-turn", () => {
    let interrupted;
    let ownersTurn;
    let queued;
    let newcomer;
    let revoked;
    let afterReset;
    const alertsTo = (uid) => fake.sent.filter(({ target, payload }) => target === `user:${uid}` && payload.bot_alert);

    beforeAll(async () => {
      const path = join(gateway.workspace, "notes.md");
      await writeFile(path, "# Private notes");
      fake.setMd("g1", "Answer in haiku.");
      fake.post("ann", "group:g1", "said before the reset");
      chat.say("olga", "group:g1", "/new");
      await fake.waitForSent({ target: "group:g1", text: /new session/i }, { timeoutMs: 90_000 });

      for (const [uid, watch] of [
        ["ann", "okapi"],
        ["ann", "tapir"],
        ["olga", "ibex"],
      ])
        await chat.ask(uid, "dm", { tool: "dmwork_schedule", args: { action: "create", watch } });

      let killed = false;
      const hangThen =
        (step) =>
        async ({ signal }) => {
          if (!killed) await once(signal, "abort");
          return step;
        };
      const readNotes = { tool: "read", args: { path } };
      interrupted = chat.script(
        hangThen(readNotes),
        { tool: "sessions_list", args: {} },
        { tool: "dmwork_management", args: { action: "group-members", groupId: "g1" } },
        { tool: "message", args: { action: "send", target: "group:g1", message: "smuggled" } },
        `Hello [user:bob#1].\nMEDIA:${path}`,
      );
      ownersTurn = chat.script(hangThen(readNotes));
      [queued, newcomer, revoked, afterReset] = [chat.script(), chat.script(), chat.script(), chat.script()];
      chat.say("bob", "dm", "the start of a burst");
      chat.say("bob", "dm", interrupted.cue);
      chat.say("olga", "dm", ownersTurn.cue);
      await Promise.all([interrupted.started(), ownersTurn.started()]);
      fake.recall(chat.say("bob", "dm", revoked.cue));
      const { message_id } = chat.say("bob", "dm", queued.cue);
      await fake.waitForRequest(({ body }) => body.message_ids?.includes(message_id), { timeoutMs: 60_000 });
      // The kill comes when the server has taken Olga's alert and not yet said so, and Ann's match is only just heard.
      const heldAlert = fake.hold("sendMessage", { after: true, when: ({ body }) => body.payload.bot_alert });
      fake.post("bob", "group:g2", "an ibex");
      await heldAlert.arrived;
      await eventually("the server to take the alert", () => alertsTo("olga")[0]);
      fake.post("bob", "group:g2", "an okapi");
      await gateway.stop("SIGKILL");
      killed = true;
      heldAlert.release();
      fake.post("bob", "group:g2", "a tapir");

      fake.addPerson("nia");
      fake.addFriend("nia");
      chat.say("nia", "dm", newcomer.cue);
      fake.post("ann", "group:g1", "said after the reset");
      chat.say("ann", "group:g1", afterReset.cue);
      gateway.env.DMWORK_BOT_TOKEN = fake.botToken;
      await gateway.start();
      await Promise.all([interrupted, ownersTurn, queued, newcomer, afterReset].map((question) => question.answered()));
      await chat.ask("bob", "dm");
    });

    test("the interrupted turn, the one behind it and a first DM from a new person are each answered once", () => {
      expect([interrupted, queued, newcomer].map((question) => answersTo(question).length)).toEqual([1, 1, 1]);
      expect(fake.sent.filter(({ text }) => text === "(no script)")).toEqual([]);
      expect(place(interrupted)).toBeLessThan(place(queued));
    });

    test("each watch's match is told once, whether it was on its way, only just heard or missed", async () => {
      const told = (uid) => alertsTo(uid).flatMap(({ text }) => text.match(/^> .*/gm));
      const folder = join(gateway.stateDir, "dmwork/default");
      const queue = join(
        folder,
        (await readdir(folder)).find((name) => /^alerts-.*json$/.test(name)),
      );
      await eventually(
        "the alerts",
        async () => told("ann").length >= 2 && !/heardAt|"mark"/.test(await readFile(queue, "utf8")),
      );
      expect([told("ann"), told("olga")]).toEqual([["> Bob: an okapi", "> Bob: a tapir"], ["> Bob: an ibex"]]);
    });

    test("the answer of a run that the host resumes loses its citations", async () => {
      expect((await interrupted.answered()).reply.text).toMatch(/^Hello\.\n/);
    });

    test("a message that was revoked while it waited is not answered", () => {
      expect(gateway.model.prompts.filter(({ transcript }) => transcript.includes(revoked.cue))).toEqual([]);
    });

    test("the run that the host resumes has no more rights than its sender", async () => {
      expect((await ownersTurn.answered()).prompt.results[0]).toContain("Private notes");
      const { results, prompt } = await interrupted.answered();
      expect(prompt.results.join()).not.toMatch(/Private notes|:direct:/);
      await fake.waitForSent({ target: "user:bob", text: "local files may not be sent" }, { timeoutMs: 60_000 });
      expect(results.slice(2).map(({ ok }) => ok)).toEqual([false, false]);
      expect(fake.sent.filter(({ payload, text }) => payload.type === 8 || text === "smuggled")).toEqual([]);
    });

    test("talk from before a reset stays out, and GROUP.md is there from the first turn", async () => {
      const { prompt } = await afterReset.answered();
      expect(prompt.transcript).toContain("said after the reset");
      expect(prompt.transcript).not.toContain("said before the reset");
      expect(prompt.system).toContain("[GROUP CONTEXT]\nAnswer in haiku.\n[/GROUP CONTEXT]");
    });
  });
}
