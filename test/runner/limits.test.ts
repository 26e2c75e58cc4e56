import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DmworkAuthError } from "../../src/index.ts";
import { QUICK, tempDir, until } from "../realtime/harness.ts";
import { CARD, echo, heardBy, logged, setUp } from "./harness.ts";

const never = () => new Promise(() => undefined);

describe("the time limit", () => {
  // Only the handlers that are meant to be late count, so a slow machine changes nothing.
  const SHORT = { handlerTimeoutMs: 50 };

  test("is reported to catch, which can still answer, and the conversation goes on", async () => {
    const { bot, newBot, start, dm, next } = await setUp();
    const stateDir = await tempDir();
    let signal;
    bot.command("hang", (context) => ((signal = context.signal), never())).message(echo);
    bot.catch(
      (error, context) => context?.text === "/hang" && context.reply(`${error.code} ${signal.reason === error}`),
    );
    await start(bot, { ...SHORT, stateDir });
    for (const text of ["/hang", "next"]) dm("ann", text);
    expect(new Set([await next(), await next()])).toEqual(new Set(["handler_timeout true", "next"]));

    await bot.stop();
    await start(newBot().message(echo), { stateDir });
    dm("ann", "after a restart");
    expect(await next()).toBe("after a restart");
  });

  test("is logged by default, once, also when the handler heeds its signal", async () => {
    const { bot, start, dm } = await setUp();
    const log = logged();
    await start(
      bot.message(({ signal }) => sleep(60_000, undefined, { signal })),
      SHORT,
    );
    dm("ann", "hang");
    await until(() => expect(log).toHaveBeenCalled());
    await bot.stop();
    expect(log.mock.calls).toEqual([[expect.stringMatching(/"user:ann".*not ended in 50 ms.*handlerTimeoutMs/)]]);
  });

  test("still lets a late handler's reply out, and reports its error", async () => {
    const { bot, start, dm, next } = await setUp();
    const [gate, errors] = [Promise.withResolvers(), []];
    bot.message(({ reply }) => gate.promise.then(() => reply("late")).then(() => JSON.parse("{")));
    await start(
      bot.catch((error) => (errors.push(error.name), gate.resolve())),
      SHORT,
    );
    dm("ann", "slow");
    expect(await next()).toBe("late");
    await until(() => expect(errors).toEqual(["DmworkError", "SyntaxError"]));
  });

  test.each(["message", "press", "catch", "onEvent", "reply"])("ends a stop's wait for a stuck %s", async (stuck) => {
    const { fake, bot, start, dm } = await setUp();
    const entered = Promise.withResolvers();
    const hang = () => (entered.resolve(), never());
    const data = { [Symbol.asyncIterator]: () => ({ next: hang }) };
    const stop = new AbortController();
    onTestFinished(() => stop.abort());
    const sendsForEver = ({ reply }) => void reply({ file: { name: "a.txt", data, size: 1 } }, { signal: stop.signal });
    bot.message({ catch: () => JSON.parse("{"), reply: sendsForEver }[stuck] ?? hang);
    bot.press("go", hang).catch(stuck === "catch" ? hang : () => undefined);
    await start(bot, { ...SHORT, onEvent: hang });
    const button = { press: "go", onEvent: "other" }[stuck];
    if (button) fake.press("ann", await bot.client.cards.send("group:g1", CARD), button);
    else dm("ann", "hello");
    await entered.promise;
    await bot.stop();
    await until(() => expect(fake.sockets.open).toBe(0));
  });

  test("a handler's signal stays quiet after a good end, and fires when a stop gives up", async () => {
    const { bot, start, dm } = await setUp();
    const signals = [];
    bot.message(({ text, signal }) => (signals.push(signal), text === "hang" && never()));
    await start(bot, { handlerTimeoutMs: Infinity });
    for (const text of ["quick", "hang"]) dm("ann", text);
    await until(() => expect(signals).toHaveLength(2));
    await bot.stop({ signal: AbortSignal.abort() });
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, true]);
  });

  test.each([0, -1, Number.NaN, "5s", 2 ** 31])("cannot be %s", async (handlerTimeoutMs) => {
    const { bot } = await setUp();
    await expect(bot.start({ handlerTimeoutMs })).rejects.toThrow(/handlerTimeoutMs.*milliseconds/);
  });
});

describe("a server that is not up", () => {
  const outages = {
    "a closed port": async (fake) => {
      const port = Number(new URL(fake.apiUrl).port);
      await fake.close();
      return () => fake.listen({ port });
    },
    "a proxy's 502": (fake) => (fake.fault("*", { kind: "html", status: 502 }), () => fake.clearFaults()),
    "a reset": (fake) => (fake.fault("*", { kind: "reset" }), () => fake.clearFaults()),
    "a backend that is down": (fake) => (fake.setBackendDown(true), () => fake.setBackendDown(false)),
  };
  const cases = Object.keys(outages).flatMap((outage) => [false, true].map((hasState) => [outage, hasState]));

  test.each(cases)("is waited for through %s (with state: %s), and nothing is missed", async (outage, hasState) => {
    const { fake, bot, dm, next } = await setUp();
    const log = logged();
    const recover = await outages[outage](fake);
    const running = bot.message(echo).start({ timing: QUICK, stateDir: hasState ? await tempDir() : undefined });
    onTestFinished(() => bot.stop());
    await Promise.race([running, until(() => expect(log).toHaveBeenCalled())]);
    dm("ann", "in a DM");
    fake.post("ann", "group:g1", "@Pip in a group");
    await recover();
    await bot.ready();
    expect([await next("user:ann"), await next("group:g1")]).toEqual(["in a DM", "in a group"]);
    expect(log.mock.calls[0][0]).toMatch(/^dmwork-bot: waiting for the server, and trying again: \w/);
    expect(log.mock.calls.at(-1)).toEqual(["dmwork-bot: connected."]);
    expect(JSON.stringify(log.mock.calls)).not.toContain(fake.botToken);
  });

  test("is waited for by a bot that has registered before, and a stop ends the wait", async () => {
    const { fake, bot } = await setUp();
    const log = logged();
    await bot.client.register();
    await fake.close();
    const running = bot.start({ timing: QUICK });
    const ready = bot.ready().catch((error) => error.code);
    await until(() => expect(log.mock.calls[0][0]).toContain("waiting for the server"));
    await bot.stop();
    expect([await running, await ready]).toEqual([undefined, "not_started"]);
  });

  test("ready rejects before a start, and for a wrong token", async () => {
    const { fake, bot } = await setUp();
    await expect(bot.ready()).rejects.toThrow("Call start()");
    fake.setToken("bf_another");
    const outcomes = await Promise.allSettled([bot.start(), bot.ready()]);
    expect(outcomes.map(({ reason }) => reason)).toEqual([expect.any(DmworkAuthError), expect.any(DmworkAuthError)]);
  });

  test("a test that posts before its bot is ready is told so", async () => {
    const { fake, bot } = await setUp();
    await expect(fake.waitForSent({}, { timeoutMs: 1 })).rejects.toThrow("await bot.ready()");
    await bot.send("user:ann", "Hello");
    await expect(fake.waitForSent({ text: "Bye" }, { timeoutMs: 1 })).rejects.toThrow('user:ann: "Hello"');
  });
});

describe("one person's 1,100 messages", () => {
  const threads = Array.from({ length: 220 }, (_, at) => `g2____f${at}`);
  test.each([
    ["in her DM", () => "user:bot_a", "user:bot_a", 1],
    ["in the same group", () => "group:g2", "group:g2", 5],
    ["over many threads", (at) => `group:${threads[at % threads.length]}`, "group:g2", 32],
  ])("%s keep nobody waiting behind them", async (_where, targetOf, bobsTarget, mostAhead) => {
    const { fake, bot, start } = await setUp({ rateLimits: false });
    const [gate, seen] = [Promise.withResolvers(), []];
    const hears = heardBy(bot);
    bot.message(async ({ message, text }) => {
      seen.push([message.target, text]);
      if (text !== "bob") await gate.promise;
    });
    for (const thread of threads) fake.addThread(thread, { by: "ann" });
    await start(bot);
    for (let at = 0; at < 1100; at++) fake.post("ann", targetOf(at), `@Pip ${at}`);
    fake.post("bob", bobsTarget, "@Pip bob");
    await hears("@Pip bob");
    const bobsPlace = () => seen.findIndex(([, text]) => text === "bob");
    if (targetOf(0) !== "group:g2") await until(() => expect(bobsPlace()).not.toBe(-1));
    gate.resolve();
    await vi.waitFor(() => expect(seen).toHaveLength(1101), { timeout: 50_000 });
    expect(bobsPlace()).toBeLessThanOrEqual(mostAhead);
    const hers = Map.groupBy(seen.toSpliced(bobsPlace(), 1), ([target]) => target);
    for (const lines of hers.values()) expect(lines).toEqual(lines.toSorted((a, b) => a[1] - b[1]));
  });

  test("talk of a few lines each keeps its order", async () => {
    const { fake, bot, start } = await setUp();
    const [gate, seen] = [Promise.withResolvers(), []];
    const hears = heardBy(bot);
    await start(bot.message(({ text }) => (seen.push(text), gate.promise)));
    const speakers = "ann ann bob ann olga ann ann bob".split(" ");
    for (const [at, from] of speakers.entries()) fake.post(from, "group:g2", `@Pip ${at}`);
    await hears("@Pip 7");
    gate.resolve();
    await until(() => expect(seen.join("")).toBe("01234567"));
  });
});
