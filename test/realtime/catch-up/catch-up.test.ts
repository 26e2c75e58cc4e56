import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  clientOf,
  cutOff,
  offline,
  scriptedSocket,
  secondsAgo,
  startFake,
  until,
  watch,
  watchConnected,
} from "../harness.ts";

const numbered = (count, from = 0) => Array.from({ length: count }, (_, index) => `m${from + index}`);
const syncs = (fake, channel) => fake.requestsTo("syncMessages").filter(({ body }) => body.channel_id === channel);

async function connected(options, fakeOptions) {
  const fake = await startFake(fakeOptions);
  return { fake, bot: await watchConnected(fake, options) };
}

describe.each(["current", "older"])("the catch-up on the %s generation", (generation) => {
  it("finds what was said in conversations that it has not heard from, and no old history", async () => {
    const { fake, bot } = await connected({}, { generation });
    await offline(fake, bot, () => {
      fake.addPerson("cy");
      fake.addFriend("cy");
      fake.post("cy", "user:cy", "first DM");
      fake.post("cy", "user:cy", "second DM");
      fake.post("ann", "user:ann", "old friend");
      fake.post("bob", "group:g2", "quiet group");
      fake.post("ann", "group:g1____t7", "quiet thread");
      fake.addThread("g2____t8");
      fake.post("ann", "group:g2____t8", "new thread");
      fake.post("bot_a", "group:g2", "its own");
    });
    expect(bot.texts("user:cy")).toEqual(["first DM", "second DM"]);
    expect(bot.texts().sort((a, b) => a.localeCompare(b))).toEqual([
      "first DM",
      "new thread",
      "old friend",
      "quiet group",
      "quiet thread",
      "second DM",
    ]);
    expect(bot.of("caught_up")[1].count).toBe(bot.messages.length);
    expect(bot.of("skipped")).toEqual([]);

    const count = bot.messages.length;
    await offline(fake, bot, () => undefined);
    expect(bot.messages).toHaveLength(count);
  });

  it("passes on a stranger's DM though it may not read that history", async () => {
    const { fake, bot } = await connected({}, { generation });
    await offline(fake, bot, () => fake.post("zed", "user:zed", "unreadable"));
    fake.post("zed", "user:zed", "heard live");
    await bot.gets("heard live");
    expect(bot.codes()).not.toContain("not_friend");
  });
});

describe("the catch-up", () => {
  it.each([true, false])("keeps a long backlog in order ahead of live messages (cursor: %s)", async (hasCursor) => {
    const { fake, bot } = await connected({ maxQueued: 20 });
    const texts = numbered(700);
    const post = (from, to) => texts.slice(from, to).forEach((text) => fake.post("ann", "group:g1", text));
    if (hasCursor) post(0, 1);
    await until(() => expect(bot.messages).toHaveLength(Number(hasCursor)));
    const hold = fake.hold("syncMessages", { times: Infinity });
    await cutOff(fake, bot, () => post(Number(hasCursor), 600));
    await hold.arrived;
    post(600, 700);
    await until(() => expect(fake.sockets.unacknowledged()).toEqual([]));
    hold.release();
    await bot.sees("caught_up", 2);
    await bot.gets("m699");
    expect(bot.texts()).toEqual(texts);
  });

  it("starts a group that it joined offline, and that group's threads, at the moment of joining", async () => {
    const { fake, bot } = await connected();
    await offline(fake, bot, () => {
      fake.addGroup("g3", { members: ["olga", "ann"] });
      fake.addThread("g3____t1");
      for (const text of numbered(250)) fake.post("ann", "group:g3", text, { mention: ["bot_a"] });
      fake.post("ann", "group:g3____t1", "before", { mention: ["bot_a"] });
      fake.addMember("g3", "bot_a", { joinedAt: secondsAgo(-2) });
      fake.post("ann", "group:g3", "welcome", { timestamp: secondsAgo(-3) });
      fake.post("ann", "group:g3", { type: 1002, extra: [{ uid: "bot_a" }] }, { timestamp: secondsAgo(-3) });
      fake.post("ann", "group:g3____t1", "after", { timestamp: secondsAgo(-3) });
    });
    expect(bot.texts()).toEqual(["welcome", "after"]);
    expect(bot.messages[0]).toMatchObject({ from_uid: "", payload: { type: 1002 } });
  });

  it("leaves out what was said while it was out of a group", async () => {
    const { fake, bot } = await connected();
    fake.post("ann", "group:g1", "in");
    fake.removeMember("g1", "bot_a");
    fake.post("ann", "group:g1", "out");
    fake.addMember("g1", "bot_a");
    fake.post("ann", "group:g1", "in again");
    await bot.gets("in again");
    expect(bot.texts()).toEqual(["in", "in again"]);
  });

  it("finds what was said in a group that the server leaves out of its list", async () => {
    const fake = await startFake();
    for (const id of ["known", "new"]) fake.addGroup(id, { members: ["ann", "bot_a"], unlisted: true, silent: true });
    fake.addThread("new____t1", { silent: true });
    const bot = await watchConnected(fake);
    fake.post("ann", "group:known", "first");
    await bot.gets("first");
    await offline(fake, bot, () => {
      fake.post("ann", "group:known", "plain talk");
      fake.addThread("known____t2", { silent: true });
      fake.post("ann", "group:known____t2", "talk in a new thread");
      for (const to of ["group:new", "group:new____t1"]) fake.post("ann", to, `in ${to}`, { mention: ["bot_a"] });
    });
    await until(() =>
      expect(bot.texts().sort((a, b) => a.localeCompare(b))).toEqual([
        "first",
        "in group:new",
        "in group:new____t1",
        "plain talk",
        "talk in a new thread",
      ]),
    );
  });

  it("does not deliver a mention from a group that it is not in, and clears the queue", async () => {
    const fake = await startFake();
    const client = clientOf(fake);
    const bot = await watchConnected(fake, { timing: { eventsIntervalMs: 20 } }, client);
    fake.addGroup("g3", { members: ["olga", "zed"] });
    await offline(fake, bot, () => {
      fake.post("zed", "group:g3", "psst", { mention: ["bot_a"] });
      fake.post("ann", "user:ann", "DM");
    });
    await until(async () => expect(await client.events.list()).toEqual([]));
    expect(bot.texts()).toEqual(["DM"]);
    expect(syncs(fake, "g3").map(({ status }) => status)).toEqual([400]);
  });

  it("finds a first DM whose event was queued late", async () => {
    const { fake, bot } = await connected({ timing: { eventsIntervalMs: 20 } });
    const late = fake.fault("listEvents", { kind: "status", status: 200, body: '{"status":1,"results":[]}' });
    await offline(fake, bot, () => fake.post("bob", "user:bob", "late"));
    expect(bot.texts()).toEqual([]);
    late.clear();
    await bot.gets("late");
  });

  it("fills a gap in live sequences before it goes on", async () => {
    const { fake, bot } = await connected();
    for (const text of numbered(5)) fake.post("ann", "group:g1", text, { silent: text === "m1" || text === "m2" });
    await bot.gets("m4");
    expect(bot.texts()).toEqual(numbered(5));
  });

  it("lets no command move a cursor, and repeats none from history", async () => {
    const { fake, bot } = await connected();
    fake.post("ann", "group:g1", "first");
    for (let count = 0; count < 30; count++) fake.setRole("g1", "ann", "manager");
    fake.imitateCommand("ann", "group:g1", "imitation");
    fake.post("ann", "group:g1", { type: 99, cmd: "unflagged" });
    await until(() => expect(bot.messages).toHaveLength(33));
    await offline(fake, bot, () => fake.post("ann", "group:g1", "missed"));
    expect(bot.messages.slice(33).map(({ payload }) => payload.content)).toEqual(["missed"]);
  });

  it.each([
    ["syncMessages", { kind: "refuse", code: "send_failed" }],
    ["syncMessages", { kind: "cutBody" }],
    ["syncMessages", { kind: "html" }],
    ["listGroups", { kind: "status", status: 502 }],
    ["listThreads", { kind: "reset" }],
    ["listEvents", { kind: "status", status: 200, body: '{"status":0,"msg":"down"}' }],
  ])("retries %s after %j, and skips nothing", async (operation, fault) => {
    const { fake, bot } = await connected();
    const targets = ["user:bob", "group:g2", "group:g1____t7"];
    const failing = fake.fault(operation, fault);
    await cutOff(fake, bot, () =>
      targets.forEach((target) => fake.post(target === "user:bob" ? "bob" : "ann", target, "missed")),
    );
    await until(() => expect(failing.hits).toBeGreaterThan(8));
    expect(bot.of("caught_up")).toHaveLength(1);
    failing.clear();
    await bot.sees("caught_up", 2);
    expect(targets.map((target) => bot.texts(target))).toEqual([["missed"], ["missed"], ["missed"]]);
  });

  it("holds up only the conversation whose history fails, and no command", async () => {
    const { fake, bot } = await connected();
    const failing = fake.fault(
      "syncMessages",
      { kind: "status", status: 500 },
      { when: ({ body }) => body.channel_id === "g1" },
    );
    await cutOff(fake, bot, () => fake.post("ann", "group:g1", "missed"));
    fake.recall(fake.post("ann", "group:g1", "live"));
    fake.post("ann", "group:g2", "elsewhere");
    await bot.gets("elsewhere");
    expect(bot.messages.map(({ payload }) => payload.content ?? payload.cmd)).toEqual(["messageRevoke", "elsewhere"]);
    failing.clear();
    await bot.gets("live");
    expect(bot.texts("group:g1")).toEqual(["missed", "live"]);
  });

  it("asks for smaller pages when a page is too large", async () => {
    const fake = await startFake();
    const bot = await watchConnected(fake, {}, clientOf(fake, { maxResponseBytes: 100_000 }));
    const texts = numbered(30).map((text) => text.padEnd(10_000));
    await offline(fake, bot, () => texts.forEach((text) => fake.post("ann", "group:g1", text)));
    expect(bot.texts()).toEqual(texts);
  });

  it("is not stopped by a payload that is nested very deeply", async () => {
    const { fake, bot } = await connected();
    await offline(fake, bot, () => {
      fake.postRaw("ann", "group:g1", "[".repeat(100_000) + "]".repeat(100_000));
      fake.post("ann", "group:g1", "after");
    });
    expect(bot.messages.map(({ payload }) => payload.type)).toEqual(["unknown", 1]);
  });

  it("covers the time before a first connection that was slow to come", async () => {
    const fake = await startFake();
    fake.sockets.refuseConnections();
    const bot = watch(clientOf(fake));
    await bot.sees("disconnected");
    fake.post("ann", "group:g1", "early");
    fake.sockets.refuseConnections(false);
    await bot.sees("caught_up");
    expect(bot.texts()).toEqual(["early"]);
  });

  it("does not take a slow handshake for a server whose clock is ahead", async () => {
    const fake = await startFake();
    fake.post("ann", "group:g1", "before the start", { timestamp: secondsAgo(60) });
    const { wsUrl, peers } = await scriptedSocket((peer) => {
      if (peers.length === 1) peer.ws.terminate();
      else setTimeout(() => peer.accept({ timeDiff: "1000" }), 1000);
    });
    const bot = watch(clientOf(fake), { wsUrl });
    await bot.sees("disconnected");
    fake.post("ann", "group:g1", "early");
    await bot.sees("caught_up");
    expect(bot.texts()).toEqual(["early"]);
  });

  it("goes by the server's clock", async () => {
    const fake = await startFake();
    const { wsUrl, peers } = await scriptedSocket((peer) => peer.accept({ timeDiff: "-600000" }));
    const bot = await watchConnected(fake, { wsUrl });
    fake.post("ann", "group:g1", "before the start", { timestamp: secondsAgo(700) });
    fake.post("ann", "group:g1", "missed", { timestamp: secondsAgo(590) });
    peers[0].ws.terminate();
    await bot.sees("caught_up", 2);
    expect(bot.texts()).toEqual(["missed"]);
  });

  it("delivers a first message that a later one overtook", async () => {
    const { wsUrl, peers } = await scriptedSocket();
    const bot = await watchConnected(await startFake(), { wsUrl });
    peers[0].post("second", { messageSeq: 8 });
    for (let copy = 0; copy < 2; copy++) peers[0].post("first", { messageSeq: 7, messageId: "7" });
    peers[0].post("third", { messageSeq: 9 });
    await bot.gets("third");
    expect(bot.texts()).toEqual(["second", "first", "third"]);
  });

  it("reports a gap that history cannot fill, and goes on", async () => {
    const { wsUrl, peers } = await scriptedSocket();
    const bot = await watchConnected(await startFake(), { wsUrl });
    peers[0].post("before", { messageSeq: 50 });
    peers[0].post("after", { messageSeq: 52 });
    await bot.gets("after");
    expect(bot.codes()).toEqual(["history_behind", "history_behind", "history_behind"]);
    expect(bot.of("skipped")).toMatchObject([{ target: "user:ann", reason: "unreadable" }]);
  });

  it("does not go deaf when the server's sequences start again", async () => {
    const fake = await startFake();
    const { wsUrl, peers } = await scriptedSocket();
    const bot = await watchConnected(fake, { wsUrl });
    peers[0].post("before the restore", { messageSeq: 900, timestamp: secondsAgo(60) });
    const { message_id, message_seq } = fake.post("ann", "user:ann", "after the restore");
    peers[0].post("after the restore", { messageId: message_id, messageSeq: message_seq });
    await bot.gets("after the restore");
    expect(bot.texts()).toEqual(["before the restore", "after the restore"]);
  });

  it("costs nothing at a first start with 2,000 groups, and a person does not wait for a later sweep", async () => {
    const fake = await startFake();
    for (let index = 0; index < 2000; index++) {
      fake.addGroup(`big${index}`, { members: ["olga", "bot_a"], createdAt: secondsAgo(100) });
    }
    const bot = await watchConnected(fake);
    expect(fake.requests.map(({ operation }) => operation)).toEqual(["register"]);

    const hold = fake.hold("syncMessages", { times: Infinity, when: ({ body }) => /^big\d\d?$/.test(body.channel_id) });
    await cutOff(fake, bot, () => fake.post("olga", "group:big1999", "mention", { mention: ["bot_a"] }));
    await hold.arrived;
    fake.post("olga", "group:big1998", "live");
    await bot.gets("mention");
    await bot.gets("live");
    expect(fake.requestsTo("syncMessages").length).toBeLessThan(30);
  });

  it("delivers each message once and in order, whatever happens to the socket", async () => {
    const targets = ["user:ann", "group:g1", "group:g2", "group:g1____t7"];
    const step = fc.oneof(
      { weight: 5, arbitrary: fc.constantFrom(...targets) },
      fc.constantFrom("drop", "kick", "sendBrokenFrame", "redeliver", "fail", "settle"),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 30, maxLength: 80 }), async (steps) => {
        const { fake, bot } = await connected({ maxQueued: 3 });
        const expected = Object.fromEntries(targets.map((target) => [target, []]));
        for (const [index, action] of [...steps, ...targets].entries()) {
          if (action in expected) {
            fake.post("ann", action, `m${index}`);
            expected[action].push(`m${index}`);
          } else if (action === "fail") fake.fault("*", { kind: "status", status: 503 }, { times: 2 });
          else if (action === "settle") await fake.sockets.waitForConnection();
          else if (fake.sockets.isConnected()) fake.sockets[action]();
          await new Promise(setImmediate);
        }
        for (const texts of Object.values(expected)) await bot.gets(texts.at(-1));
        await bot.stop();
        expect(Object.fromEntries(targets.map((target) => [target, bot.texts(target)]))).toEqual(expected);
      }),
      { numRuns: 15, endOnFailure: true },
    );
  });
});

it.each([
  ["answers", 101],
  ["fails", 150],
])("with 150 known DMs, a reconnect while the event queue %s reads %i and misses nothing", async (queue, read) => {
  const fake = await startFake();
  const people = Array.from({ length: 150 }, (_, at) => `p${at}`);
  const watcher = await watchConnected(fake);
  for (const [at, uid] of people.entries()) {
    fake.addPerson(uid);
    fake.addFriend(uid);
    fake.post(uid, "user:bot_a", `hello ${uid}`, { timestamp: secondsAgo(-1 - Math.min(at, 1)) });
  }
  await watcher.gets("hello p149");
  await cutOff(fake, watcher, () => {
    if (queue === "fails") fake.fault("listEvents", { kind: "reset" });
    fake.post("p0", "user:bot_a", "missed", { timestamp: secondsAgo(-3) });
    fake.clearRecords();
  });
  await watcher.gets("missed");
  const dms = () =>
    new Set(fake.requestsTo("syncMessages").flatMap(({ body }) => (body.channel_type === 1 ? body.channel_id : [])));
  if (queue === "answers") await watcher.sees("caught_up", 2);
  await until(() => expect(dms().size).toBe(read));
});
