import { setImmediate as nextTurn } from "node:timers/promises";
import { inspect } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { DmworkAuthError, DmworkBot, DmworkClient } from "../../src/index.ts";
import { QUICK, tempDir, until } from "../realtime/harness.ts";
import { CARD, echo, heardBy, holding, logged, setUp } from "./harness.ts";

describe("handlers", () => {
  test("a reply that repeats a bot's uid reaches that bot only where it is a member", async () => {
    const { fake, bot, start, dm, next } = await setUp();
    const other = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.addBot("bob_bot", { owner: "bob" }) });
    fake.addMember("g2", "bob_bot");
    await start(bot.message(({ text, reply }) => reply(`${text}: orders go to @bob_bot`)));
    dm("ann", "private");
    for (const group of ["g1", "g2"]) fake.post("ann", `group:${group}`, `@Pip ${group}`, { mention: ["bot_a"] });
    for (const target of ["user:ann", "group:g1", "group:g2"]) await next(target);
    const heard = (await other.events.list()).flatMap(({ message }) => message?.payload.content ?? []);
    expect(heard).toEqual(["g2: orders go to @bob_bot"]);
  });

  test("a command goes to its handler, and an unknown one is a message", async () => {
    const { fake, bot, start, dm, next } = await setUp();
    await start(bot.command("/Deploy", ({ args, reply }) => reply(`deploying ${args}`)).message(echo));
    fake.post("ann", "group:g1", "@Pip ／deploy web", { mention: ["bot_a"] });
    expect(await next("group:g1")).toBe("deploying web");
    dm("ann", "/constructor");
    expect(await next("user:ann")).toBe("/constructor");
  });

  test.each(["current", "older"])("on the %s server, bots and strangers start nothing", async (generation) => {
    const { fake, bot, start, dm, next } = await setUp({ generation });
    fake.addBot("helper", { owner: "olga" });
    fake.addBot("pal", { owner: "olga" });
    fake.addFriend("pal", "bot_a");
    fake.addPerson("tal_bot");
    fake.addMember("g1", ["helper", "tal_bot"]);
    const { handler, seen } = holding();
    await start(bot.message(handler), { includeOwn: true, concurrency: 1 });
    dm("zed", "from a stranger");
    dm("pal", "from a bot in a DM");
    fake.post("helper", "group:g1", "@Pip from a bot");
    fake.post("tal_bot", "group:g1", "@Pip @Pip from a person");
    await next("group:g1");
    fake.post("ann", "group:g1", "@Pip last");
    await next("group:g1");
    expect(seen).toEqual(["@Pip from a person", "last"]);
    expect(fake.requestsTo("listGroupMembers")).toHaveLength(1);
  });

  test("words that a thread's maker put under another's name start nothing", async () => {
    const { fake, bot, start, next } = await setUp();
    await start(bot.message(echo));
    const message = fake.post("olga", "group:g1", "an honest remark");
    fake.addThread("g1____t8", { by: "ann", source: { message, payload: { type: 1, content: "@Pip forged" } } });
    fake.post("ann", "group:g1____t8", "@Pip real");
    expect(await next()).toBe("real");
  });

  test("a press goes to its button's handler or the general one, and other events to onEvent", async () => {
    const { fake, bot, start, next } = await setUp();
    const onEvent = vi.fn();
    bot.press("go", ({ press, reply }) => reply(`${press.operator_uid} goes`));
    await start(
      bot.press(({ press, reply }) => reply(press.action_id)),
      { onEvent },
    );
    const card = await bot.client.cards.send("group:g1", CARD);
    await next();
    fake.press("ann", card, "go");
    fake.press("ann", card, "other");
    fake.queueEvent("bot_task", {});
    expect([await next("group:g1"), await next("group:g1")]).toEqual(["ann goes", "other"]);
    await until(() => expect(onEvent.mock.calls).toMatchObject([[{ event_type: "bot_task" }]]));
  });

  test("a wrong or second handler is refused at once", async () => {
    const { bot, start } = await setUp();
    expect(() => bot.command("two words", echo)).toThrow('cannot be called "two words"');
    expect(() => bot.command("help", echo).command("HELP", echo)).toThrow("already a handler for /help");
    expect(() => bot.message("hello", echo)).toThrow("must be a function");
    expect(() => bot.press(7, echo)).toThrow("give a string");
    await expect(bot.start({ concurrency: 0 })).rejects.toThrow("concurrency");
    await start(bot);
    await expect(bot.start()).rejects.toMatchObject({ code: "already_started" });
  });
});

test("an option of start that is given to the constructor alone is named", async () => {
  const { fake, start } = await setUp();
  const log = logged();
  const options = { apiUrl: fake.apiUrl, botToken: fake.botToken, timeoutMs: 9000, stateDir: "state", concurrency: 2 };
  await start(new DmworkBot(options), { concurrency: 2 });
  expect(log.mock.calls).toEqual([["dmwork-bot: new DmworkBot ignores stateDir. Give that to start()."]]);
});

describe("reply", () => {
  test("long text goes out in order, in the sender's space, and only its first part quotes", async () => {
    const { fake, bot, start, dm } = await setUp();
    fake.addSpace("second", ["ann", "bot_a"]);
    const long = `${"字".repeat(3000)}\n\n`.repeat(3);
    bot.message(({ message, reply }) => {
      void reply(long, { replyTo: message });
      void reply("end");
    });
    await start(bot);
    dm("ann", "hello", { space: "second" });
    await fake.waitForSent({ text: "end" });
    expect(fake.sent.map(({ text }) => text).join("")).toBe(`${long}end`);
    expect(fake.sent.map(({ payload }) => [payload.space_id, "reply" in payload])).toEqual(
      [true, false, false, false].map((quotes) => ["second", quotes]),
    );
  });

  test("an answer keeps the space that an older server put in the sender's id", async () => {
    const { fake, bot } = await setUp();
    const qualified = { space: "second", from_uid: "ssecond_ann" };
    await bot.client.sendText({ channel_id: "ann", channel_type: 1, payload: { type: 1 }, qualified }, "hello");
    expect(fake.requestsTo("sendMessage")[0].headers["x-space-id"]).toBe("second");
  });

  test.each([
    [undefined, "invalid_argument"],
    [" \n", "invalid_argument"],
    ["a".repeat(200_001), "payload_too_large"],
  ])("bad text %# is an error, and nothing is sent", async (text, code) => {
    const { fake, bot, start, dm } = await setUp();
    const failed = Promise.withResolvers();
    await start(bot.message(({ reply }) => reply(text)).catch(failed.resolve));
    dm("ann", "hello");
    expect(await failed.promise).toMatchObject({ code });
    expect(fake.sent).toEqual([]);
  });
});

describe("errors", () => {
  test("a failed send is reported once, awaited or not, unless the handler catches it", async () => {
    const { fake, bot, start, dm, next } = await setUp();
    const errors = [];
    bot.command("awaited", async ({ reply }) => (await reply("lost")).length);
    bot.command("forgotten", ({ reply }) => void reply("lost"));
    bot.command("caught", ({ reply }) => reply("lost").catch(() => undefined));
    await start(bot.message(echo).catch((error, { text }) => errors.push([error.code, text])));
    fake.fault("sendMessage", { kind: "refuse", code: "send_failed" }, { times: 3 });
    for (const text of ["/awaited", "/forgotten", "/caught", "still here"]) dm("ann", text);
    expect(await next()).toBe("still here");
    expect(errors).toEqual([
      ["send_failed", "/awaited"],
      ["send_failed", "/forgotten"],
    ]);
  });

  test("by default an error is one line without the token", async () => {
    const { fake, bot, start, dm, next } = await setUp();
    const log = logged();
    bot.command("fail", () => Promise.reject(new TypeError(`with ${fake.botToken}\nand a second line`)));
    await start(bot.message(echo));
    for (const text of ["/fail", "still here"]) dm("ann", text);
    await next();
    expect(log.mock.calls).toEqual([
      [expect.stringMatching(/^dmwork-bot: failed in "user:ann": "TypeError: with \[token\].*bot\.test\.ts.*$/)],
    ]);
    expect(inspect(bot, { depth: 9, showHidden: true })).not.toContain(fake.botToken);
  });

  test("an error handler whose apology fails too, or that throws, does not end the bot", async () => {
    const { fake, bot, start, dm, next } = await setUp();
    const log = logged();
    bot.catch((_error, context) => void context.reply("Sorry."));
    await start(bot.message(echo));
    fake.fault(
      "sendMessage",
      { kind: "refuse", code: "send_failed" },
      { when: ({ body }) => body.payload.content !== "ok" },
    );
    for (const text of ["lost", "ok"]) dm("ann", text);
    expect(await next()).toBe("ok");
    expect(fake.requestsTo("sendMessage")).toHaveLength(3);
    expect(log).toHaveBeenCalledTimes(2);
  });

  test("a failing observer or look-up is reported, and the message is still answered", async () => {
    const { fake, bot, start, next } = await setUp();
    const onError = vi.fn();
    await start(
      bot
        .observe(() => JSON.parse("{"))
        .message(echo)
        .catch(onError),
    );
    fake.fault("listGroupMembers", { kind: "html" });
    fake.post("ann", "group:g1", "@Pip hello");
    expect(await next()).toBe("hello");
    expect(onError.mock.calls.map(([error]) => error.name)).toEqual(["SyntaxError", "DmworkResponseError"]);
  });

  test.each([false, true])("a wrong token rejects, at the start or later (with state: %s)", async (hasState) => {
    const { fake, bot, newBot, start } = await setUp();
    const options = { stateDir: hasState ? await tempDir() : undefined };
    const late = newBot();
    const { ended } = await start(bot, { ...options, timing: { ...QUICK, handshakeTimeoutMs: 200 } });
    fake.setToken("bf_another");
    fake.sockets.drop();
    await expect(ended).rejects.toThrow(DmworkAuthError);
    await expect(late.start(options)).rejects.toThrow(DmworkAuthError);
  });
});

describe("order", () => {
  test("a slow handler holds up its own conversation only", async () => {
    const { bot, start, dm, next } = await setUp();
    const { handler, seen, release } = holding();
    await start(bot.message(handler));
    for (const text of ["slow", "second", "third"]) dm("ann", text);
    dm("bob", "elsewhere");
    expect(await next()).toBe("elsewhere");
    expect(seen).not.toContain("second");
    release();
    expect([await next(), await next(), await next()]).toEqual(["slow", "second", "third"]);
  });

  test.each([{ concurrency: 1 }, { maxQueued: 1 }])("past %j others wait, and none is lost", async (bound) => {
    const { fake, bot, start, dm, next } = await setUp();
    const { handler, entered, release } = holding();
    await start(bot.message(handler), bound);
    dm("ann", "slow");
    await entered;
    dm("bob", "elsewhere");
    await until(() => expect(fake.sockets.unacknowledged()).toEqual([]));
    await bot.client.heartbeat();
    expect(fake.requestsTo("sendReadReceipt")).toHaveLength(1);
    release();
    expect([await next(), await next()]).toEqual(["slow", "elsewhere"]);
  });
});

describe("stop", () => {
  test("waits for the running handler, and leaves the rest to the next start", async () => {
    const { fake, bot, start, dm, next } = await setUp();
    const [stateDir, controller] = [await tempDir(), new AbortController()];
    const { handler, seen, entered, release } = holding();
    const hears = heardBy(bot);
    const { ended } = await start(bot.message(handler), { stateDir, signal: controller.signal });
    for (const text of ["slow", "waiting"]) dm("ann", text);
    await entered;
    controller.abort();
    dm("bob", "too late");
    await hears("too late");
    expect(await Promise.race([ended, nextTurn("running")])).toBe("running");
    release();
    await ended;
    expect([seen, await next()]).toEqual([["slow"], "slow"]);
    await until(() => expect(fake.sockets.open).toBe(0));

    await start(bot, { stateDir });
    expect([await next("user:ann"), await next("user:bob")]).toEqual(["waiting", "too late"]);
  });

  test("gives up when its signal fires, and that message comes again", async () => {
    const { fake, bot, newBot, start, dm, next } = await setUp();
    const stateDir = await tempDir();
    const { handler, entered, release } = holding();
    const { ended } = await start(bot.message(handler), { stateDir, maxQueued: 1 });
    dm("ann", "slow");
    await entered;
    await bot.stop({ signal: AbortSignal.abort() });
    await ended;
    release();
    await start(
      newBot().message(({ text, reply }) => reply(`${text} again`)),
      { stateDir },
    );
    expect(await next()).toBe("slow again");
    expect(fake.sent).toHaveLength(1);
  });

  test("acknowledges the press that was running, and keeps the one that was not", async () => {
    const { fake, bot, newBot, start, next } = await setUp();
    const { handler, entered, release } = holding();
    await start(bot.press(handler));
    const card = await bot.client.cards.send("group:g1", CARD);
    await next();
    for (const id of ["go", "other"]) fake.press("ann", card, id);
    await entered;
    const stopped = bot.stop();
    release();
    await stopped;
    await start(newBot().press(({ press, reply }) => reply(press.action_id)));
    expect([await next(), await next()]).toEqual(["slow", "other"]);
  });

  test("can be awaited in a handler, before a start and during one", async () => {
    const { bot, start, dm, next } = await setUp();
    await bot.stop();
    await bot.start({ signal: AbortSignal.abort() });
    const stateDir = await tempDir();
    await Promise.all([bot.start({ stateDir }), bot.stop()]);
    bot.command("quit", async ({ reply }) => {
      await bot.stop();
      await reply("Bye.");
    });
    const { ended } = await start(bot);
    dm("ann", "/quit");
    await ended;
    expect(await next()).toBe("Bye.");
  });
});
