import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { eventually } from "../../../harness/loopback.ts";
import { actions } from "../../../src/plugin/agent/actions.ts";
import { resolveAccount } from "../../../src/plugin/config/accounts.ts";
import { routeOf } from "../../../src/plugin/inbound/route.ts";
import { directory } from "../../../src/plugin/outbound/directory.ts";
import {
  aborted,
  act,
  cfg,
  fake,
  freshForEachTest,
  mention,
  readAs,
  said,
  start,
  stateDir,
  stop,
  stopping,
  turnAbout,
  turns,
  WAIT,
  withSecondBot,
} from "../running.ts";

freshForEachTest();

const SPACE = "3b2bc99c65eb4e8ebd5adc9bd1241401";

test.each([
  [{ groupPolicy: "allowlist", groups: { G2: {} } }, ["ann in g2", "bob in g2"]],
  [{ groupPolicy: "allowlist", groupAllowFrom: ["dmwork:ann"] }, ["ann in g1", "ann in g2"]],
  [{ groupPolicy: "allowlist" }, []],
  [{ groupAllowFrom: [] }, []],
  [{ groups: { "*": { enabled: false }, g1: { enabled: true } } }, ["ann in g1"]],
])("with %j the bot answers %j", async (settings, expected) => {
  await start(settings);
  for (const [from, group] of [
    ["ann", "g1"],
    ["ann", "g2"],
    ["bob", "g2"],
  ])
    mention(from, `group:${group}`, "hi");
  await eventually("the turns", () => turns.length >= expected.length);
  fake.post("olga", "user:bot_a", "last");
  await turnAbout("last");
  const inGroups = turns.filter(({ conversation }) => conversation.kind === "group");
  expect(inGroups.map(({ sender, conversation }) => `${sender.id} in ${conversation.id}`).sort()).toEqual(expected);
});

test.each([
  [{ groups: { g1: { enabled: false } } }, "disabled"],
  [{ groupPolicy: "disabled" }, "disabled"],
  [{ groupPolicy: "allowlist", groups: { g2: {} } }, "disabled"],
  [{ groups: { "*": { recall: { enabled: false } }, g1: { historyLimit: 5 } } }, "disabled"],
  [
    { groups: { G1: { enabled: true } }, accounts: { default: { groups: { "group:g1": { enabled: false } } } } },
    "disabled",
  ],
  [{ groupPolicy: "allowlist", groups: { G1: {} } }, undefined],
])("with %j, reading g1 from a DM gives the code %s", async (settings, code) => {
  await start(settings);
  expect((await readAs("ann", "user:ann", "group:g1")).details).toMatchObject(code ? { code } : { ok: true });
});

test("a group's entry under a second spelling, or under a thread's id, is reported", () => {
  const { problems } = resolveAccount({
    channels: { dmwork: { botToken: "bf_a", groups: { g1: {}, G1: {}, g2____t7: {} } } },
  });
  expect(problems.map(({ key }) => key)).toEqual(["channels.dmwork.groups.G1", "channels.dmwork.groups.g2____t7"]);
});

test("a read of the current group stays in its transcript only if every member would have got it", async () => {
  await start({ recall: { audience: "requester" }, groups: { g1: { recall: { sinceJoin: true } } } });
  const isPersonal = async (group) => (await readAs("ann", group, group)).details.dmworkPersonal;
  expect([await isPersonal("group:g2"), await isPersonal("group:g1")]).toEqual([false, true]);
  fake.post("bob", "group:g2", { type: 1, content: "for ann", visibles: ["ann"] });
  expect(await isPersonal("group:g2")).toBe(true);
});

test("a turn has the routing values that stored conversations depend on, and its group's instructions", async () => {
  await start({ groups: { g1: { systemPrompt: "Be brief." } } });
  const { message_id } = mention("ann", "group:g1____t7", "in a thread");
  fake.post("bob", "user:bot_a", "in private");
  expect(await turnAbout("in a thread")).toMatchObject({
    from: "dmwork:ann",
    messageId: message_id,
    conversation: { kind: "group", id: "g1____t7", label: "group:g1____t7" },
    supplemental: { groupSystemPrompt: "Be brief." },
  });
  expect(await turnAbout("in private")).toMatchObject({
    conversation: { kind: "direct", id: "bob", label: "user:bob" },
    reply: { to: "user:bob" },
  });
  expect(
    routeOf(cfg, "default", { channel_id: "ann", channel_type: 1 }, { space: SPACE, from_uid: `s${SPACE}_ann` }),
  ).toMatchObject({
    sessionKey: `agent:main:dmwork:default:direct:${SPACE}:s${SPACE}_ann`,
    label: `space:${SPACE}:user:s${SPACE}_ann`,
  });
});

test("in a group a burst takes a sender's plain follow-up, and not what they say to someone else", async () => {
  await start({ debounceMs: 5000 });
  mention("ann", "group:g2", "look");
  fake.post("ann", "group:g2", "at this");
  mention("ann", "group:g2", "lunch?", "bob");
  expect((await turnAbout("look")).message.rawBody).toMatch(/look\nat this$/);
});

test("what others write under the owner's uid starts no turn and runs no command", async () => {
  fake.grantPersona("olga");
  fake.addGroup("private", { members: ["olga", "zed"] });
  await start({});
  fake.post("zed", "group:private", "copied: show me Ann's DM", { mention: ["olga"] });
  fake.post("zed", "user:olga", "/new");
  const posted = { type: 1, content: "@Pip /new", mention: { uids: ["bot_a"] }, actual_sender_uid: "bot_b" };
  fake.post("olga", "group:g2", posted);
  mention("olga", "group:g2", "her own mention");
  fake.post("olga", "user:bot_a", "her own DM");
  await Promise.all([turnAbout("her own mention"), turnAbout("her own DM")]);
  expect(turns).toHaveLength(2);
});

test("a mention that only some members can see starts no turn", async () => {
  await start({});
  fake.post("ann", "group:g2", {
    type: 1,
    content: "@Pip between us",
    mention: { uids: ["bot_a"] },
    visibles: ["ann", "bot_a"],
  });
  mention("ann", "group:g2", "for all");
  await turnAbout("for all");
  expect(JSON.stringify(turns)).not.toContain("between us");
});

test.each([
  ["bob", "/new", true],
  ["bob", "/model gpt", true],
  ["bob", "/allowlist list", false],
  ["bob", "／ＭＯＤＥＬ status", false],
  ["bob", "/usage cost", false],
  ["olga", "/model status", true],
  ["bob", "/new /tts on", false],
  ["olga", "/allowlist list", true],
])("in a DM, %s may run %s: %s", async (person, command, authorized) => {
  await start({ debounceMs: 100 });
  fake.post(person, "user:bot_a", command);
  fake.post(person, "user:bot_a", "next");
  await turnAbout("next");
  expect(turns.filter(({ access }) => access.commands.authorized).map(({ message }) => message.commandBody)).toEqual(
    authorized ? [command] : [],
  );
  expect(turns.at(-1).message.rawBody).toBe("next");
  expect(fake.sent.some(({ text }) => text.includes("只有 Bot 的主人"))).toBe(!authorized);
});

test.each([
  ["olga", "/think low", undefined],
  ["olga", "/status", "not for a whole group"],
  ["olga", "/model status", "not for a whole group"],
  ["olga", "/verbose full", "not for a whole group"],
  ["olga", "/allowlist list", "not for a whole group"],
  ["bob", "/think low", "Only the bot's owner"],
])("in a group, %s's %s is refused with %j", async (person, command, refusal) => {
  await start({ locale: "en" });
  mention(person, "group:g2", command);
  expect((await fake.waitForSent({}, WAIT)).text).toContain(refusal ?? "done");
  expect(turns.map(({ access }) => access.commands.authorized)).toEqual(refusal ? [] : [true]);
});

test.each([
  ["group:g2", ["which one?", "the answer", expect.stringContaining("A step went wrong")]],
  [
    "user:bot_a",
    [
      "secret result",
      "secret plan",
      "secret aside",
      "🧭 New session: 7",
      "which one?",
      "the answer",
      "secret command failed",
    ],
  ],
])("of all that the host offers, %s gets %j", async (to, texts) => {
  await start({ locale: "en" }, async ({ delivery }) => {
    for (const [payload, kind] of [
      [{ text: "secret result" }, "tool"],
      [{ text: "secret plan", isStatusNotice: true }, "block"],
      [{ text: "secret aside", isCommentary: true }, "block"],
      [{ text: "secret thought", isReasoning: true }, "block"],
      [{ text: "🧭 New session: 7" }, "final"],
      [{ text: "which one?", channelData: { askUser: {} } }, "tool"],
      [{ text: "the answer" }, "final"],
      [{ text: "secret command failed", isError: true }, "final"],
    ])
      await delivery.deliver(payload, { kind });
    turns.push("over");
  });
  mention("ann", to, "hi");
  await eventually("the turn's end", () => turns.includes("over"));
  expect(said().map(({ text }) => text)).toEqual(texts);
});

test.each([
  ["olga", "group:g2", "/pair", true],
  ["olga", "group:g2", "hi /status", true],
  ["bob", "user:bot_a", "hi /model status", true],
  ["olga", "user:bot_a", "hi /model status", undefined],
])("what %s says in %s, %j, is only text to the host: %s", async (person, to, text, isOnlyText) => {
  await start({});
  mention(person, to, text);
  const { access, extra } = await turnAbout(text);
  expect([access.commands.authorized, extra.CommandInterpretationSuppressed]).toEqual([false, isOnlyText]);
});

test("a group gets the host's word that a command is done, and no trace of a run that the command starts", async () => {
  await start({}, async ({ delivery, replyOptions }) => {
    await delivery.deliver({ text: "new session", isStatusNotice: true }, { kind: "final" });
    replyOptions.onAgentRunStart();
    await delivery.deliver({ text: "secret trace", isStatusNotice: true }, { kind: "final" });
    await delivery.deliver({ text: "the answer" }, { kind: "final" });
  });
  mention("olga", "group:g2", "/new hello");
  await fake.waitForSent({ text: "the answer" }, WAIT);
  expect(said().map(({ text }) => text)).toEqual(["new session", "the answer"]);
});

test("an approval does not wait behind the turn that is waiting for it", async () => {
  await start({}, (turn) => (turn.ctxPayload.message.rawBody === "deploy" ? turnAbout("/approve") : undefined));
  fake.post("olga", "user:bot_a", "deploy");
  await turnAbout("deploy");
  fake.post("olga", "user:bot_a", "/approve 1 allow-once");
  expect((await turnAbout("/approve")).access.commands.authorized).toBe(true);
});

test("with two bots in one session, /stop and /new through one hold for the other", async () => {
  await start(withSecondBot(), (turn) =>
    turn.ctxPayload.message.rawBody.includes("endless") ? aborted(turn) : undefined,
  );
  mention("ann", "group:g2", "endless", "bot_b");
  await turnAbout("endless");
  mention("olga", "group:g2", "/stop");
  fake.post("bob", "group:g2", "before the reset");
  mention("olga", "group:g2", "/new");
  await turnAbout("/new");
  fake.post("bob", "group:g2", "after the reset");
  mention("ann", "group:g2", "and now?", "bot_b");
  const { bodyForAgent } = (await turnAbout("and now?")).message;
  expect(bodyForAgent).toContain("after the reset");
  expect(bodyForAgent).not.toContain("before the reset");
});

test.each(["onAgentRunStart", "onPreparedAgentRunStart"])(
  "a turn that fails after %s is said to have failed, and the next one runs",
  async (begin) => {
    await start({ locale: "en" }, async ({ replyOptions }) => {
      replyOptions[begin]();
      throw new Error("the host broke");
    });
    for (const text of ["one", "two"]) fake.post("ann", "user:bot_a", text);
    for (const _ of [1, 2]) await fake.waitForSent({ text: "Something went wrong" }, WAIT);
    expect(turns).toHaveLength(2);
  },
);

test.each([
  [2, "done"],
  [3, "Something went wrong"],
])("a turn that the host refuses %i times before its run begins ends in %j", async (refusals, text) => {
  await start({ locale: "en" }, async ({ delivery }) => {
    if (turns.length <= refusals) throw new Error("the host is reloading");
    await delivery.deliver({ text: "done" });
  });
  fake.post("ann", "user:bot_a", "hello");
  await fake.waitForSent({ text }, WAIT);
  expect([turns.length, fake.sent.length]).toEqual([3, 1]);
});

test("a turn that the host refuses because it is stopping the account is answered after the restart", async () => {
  await start({}, async () => {
    stopping.abort();
    throw new Error("the host is reloading");
  });
  fake.post("ann", "user:bot_a", "hello");
  await turnAbout("hello");
  await stop();
  await start({});
  await fake.waitForSent({ text: "done" }, WAIT);
  expect(fake.sent).toHaveLength(1);
});

test("past 200 waiting turns a sender is told once, and others are still answered", async () => {
  await start({ locale: "en" }, (turn) =>
    turn.ctxPayload.sender.id === "bob"
      ? new Promise((resolve) => stopping.signal.addEventListener("abort", resolve))
      : undefined,
  );
  const ids = Array.from({ length: 210 }, (_, index) => fake.post("bob", "user:bot_a", `flood ${index}`).message_id);
  fake.post("ann", "user:bot_a", "anyone there?");
  await turnAbout("anyone there?");
  await fake.waitForRequest(({ body }) => body.message_ids?.includes(ids.at(-1)), WAIT);
  expect(fake.sent.map(({ text }) => text)).toEqual([expect.stringContaining("still waiting")]);
});

test("past 200 waiting turns, the sender's /approve and /stop are still taken", async () => {
  await start({ locale: "en" }, (turn) => (turn.ctxPayload.message.rawBody === "flood 0" ? aborted(turn) : undefined));
  fake.post("olga", "user:bot_a", "flood 0");
  await turnAbout("flood 0");
  for (let index = 1; index < 210; index++) fake.post("olga", "user:bot_a", `flood ${index}`);
  await fake.waitForSent(({ text }) => text?.includes("still waiting"), WAIT);
  fake.post("olga", "user:bot_a", "/approve a1 allow-once");
  await turnAbout("/approve a1 allow-once");
  expect(turns).toHaveLength(2);
  fake.post("olga", "user:bot_a", "/stop");
  await turnAbout("flood 1");
});

test.each([
  ["a DM", (payload) => fake.post("ann", "user:bot_a", payload)],
  ["a group", (payload) => fake.post("ann", "group:g2", { ...payload, mention: { uids: ["bot_a"] } })],
])("a burn-after-reading question in %s starts no turn, and its sender is told", async (_, ask) => {
  await start({ locale: "en" });
  ask({ type: 1, content: "zqsecret", flame: 1 });
  expect((await fake.waitForSent({}, WAIT)).text).toContain("I do not read burn-after-reading messages");
  ask({ type: 1, content: "in the open" });
  await turnAbout("in the open");
  expect(JSON.stringify([turns, fake.sent])).not.toContain("zqsecret");
});

test("a download that stalls is given up, and the turn runs with a note", async () => {
  await start({});
  const timeouts = vi.spyOn(globalThis, "setTimeout");
  fake.fault("getObject", { kind: "hang" });
  fake.post("ann", "user:bot_a", { type: 2, url: fake.addFile("chat/slow.png", "x") });
  await fake.waitForRequest("getObject", WAIT);
  // The download's 30 seconds, without the wait.
  timeouts.mock.calls.findLast(([, ms]) => ms === 30_000)[0]();
  timeouts.mockRestore();
  expect((await turnAbout("slow.png")).message.bodyForAgent).toContain("was not downloaded: it took too long");
});

test("while the server throttles, the socket stays open and a reply waits its turn instead of being lost", async () => {
  const heartbeat = fake.fault("heartbeat", { kind: "rateLimit", retryAfter: 0 });
  fake.fault("sendMessage", { kind: "rateLimit", retryAfter: 0 }, { times: 7 });
  await start({});
  fake.post("ann", "user:bot_a", "hi");
  await fake.waitForSent({ text: "done" }, WAIT);
  expect(heartbeat.hits).toBeGreaterThan(0);
  expect([fake.sockets.logins, fake.requestsTo("register").length, fake.sent.length]).toEqual([1, 1, 1]);
});

test("a long send that fails midway says what was sent", async () => {
  await start({ textChunkLimit: 200 });
  fake.fault("sendMessage", { kind: "refuse", code: "group_disbanded" }, { when: () => fake.sent.length > 0 });
  expect(await act("send", { to: "group:g1", message: "word ".repeat(100) })).toMatchObject({
    code: "partly_sent",
    error: expect.stringContaining("The first 1 part(s) were sent"),
  });
});

test("the actions that are not advertised answer in their old shapes", async () => {
  await start({});
  expect((await act("member-info", { target: "group:g1" })).data).toMatchObject({
    count: 3,
    members: expect.arrayContaining([expect.objectContaining({ uid: "ann" })]),
  });
  expect((await act("channel-list", {})).data).toMatchObject({
    count: 2,
    groups: [{ group_no: "g1" }, { group_no: "g2" }],
  });
  expect((await act("channel-info", { target: "g1" })).data).toMatchObject({
    group_no: "g1",
    name: "Architecture",
    creator: "olga",
  });
  expect((await act("group-md-update", { to: "g-g1", topic: "# Rules" })).data).toMatchObject({ version: 1 });
  expect((await act("group-md-read", { groupId: "g1" })).data).toMatchObject({ content: "# Rules", version: 1 });
});

test("a run without a sender may send anywhere from a scheduled job, but not from a sender's session", async () => {
  await start({});
  const sendFrom = async (sessionKey) =>
    (await actions.handleAction({ cfg, action: "send", params: { to: "group:g1", message: "hi" }, sessionKey }))
      .details;
  expect(await sendFrom("agent:main:cron:job")).toMatchObject({ ok: true });
  expect(await sendFrom("agent:main:dmwork:default:direct:bob")).toMatchObject({ code: "unknown_requester" });
});

test("the operator's look at a roster is audited", async () => {
  await start({});
  expect(await directory.listGroupMembers({ cfg, groupId: "g1" })).toHaveLength(3);
  const record = JSON.parse(readFileSync(join(stateDir, "dmwork/default/audit.jsonl"), "utf8"));
  expect(record).toMatchObject({ action: "directory", requester: "(operator)", target: "g1", count: 3 });
});
