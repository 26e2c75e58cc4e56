import { readdirSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { attachRecall } from "../../src/recall/index.ts";
import { recallTools } from "../../src/tools/index.ts";
import { QUICK, tempDir, until } from "../realtime/harness.ts";
import { CARD, logged, setUp } from "./harness.ts";

async function reading(options) {
  const world = await setUp();
  const recall = attachRecall(world.bot, options);
  const read = async ({ asker, reply }, target) => {
    const [tool] = recallTools(recall, asker);
    const result = await tool.execute({ target });
    await reply(result.ok ? `read: ${result.data.messages.map(({ content }) => content).join()}` : result.code);
  };
  world.bot.command("read", (context) => read(context, context.args)).press((context) => read(context, "group:g1"));
  const ask = (from, target, where = "user:bot_a") => (
    world.fake.post(from, where, `@Pip /read ${target}`),
    world.next()
  );
  return { ...world, recall, ask };
}

test("one line gives a bot recall that knows the asker, the owner and who else is there", async () => {
  const { bot, start, ask } = await reading();
  await start(bot);
  expect(await ask("ann", "group:g1")).toContain("Kafka");
  expect(await ask("bob", "group:g1")).toBe("not_member");
  expect(await ask("bob", "user:ann")).toBe("foreign_dm");
  expect(await ask("olga", "user:ann")).toMatch(/^read:/);
  expect(await ask("ann", "group:g1", "group:g2")).not.toMatch(/^read:/);
});

test("a press asks as the one who pressed, where the card is", async () => {
  const { fake, bot, start, next } = await reading();
  await start(bot);
  const answers = [];
  for (const [who, target] of [
    ["ann", "user:ann"],
    ["bob", "user:bob"],
    ["ann", "group:g2"],
  ]) {
    fake.press(who, await bot.client.cards.send(target, CARD), "go");
    answers.push([await next(), await next()][1].includes("Kafka"));
  }
  expect(answers).toEqual([true, false, false]);
});

test("it hears of a revocation, shares the bot's folder, closes with the bot and opens with it again", async () => {
  const stateDir = await tempDir();
  const { fake, bot, start, recall, ask } = await reading({ stateDir });
  await start(bot, { stateDir });
  fake.recall(fake.post("olga", "group:g1", "a mistake"));
  expect(await ask("ann", "group:g1")).not.toContain("mistake");
  await bot.stop();
  expect(await recall.read({ requester: "ann", origin: "user:ann", target: "group:g1" })).toMatchObject({
    code: "unavailable",
  });
  expect(readdirSync(stateDir).join()).toContain("audit");

  await start(bot, { stateDir });
  expect(await ask("ann", "group:g1")).toMatch(/^read:(?!.*mistake).*Kafka/);
});

test("it asks nothing of a server that is down, and its background failures reach catch", async () => {
  const { fake, bot } = await reading();
  const [log, onError] = [logged(), vi.fn()];
  fake.fault("register", { kind: "reset" });
  void bot.catch(onError).start({ timing: QUICK });
  onTestFinished(() => bot.stop());
  await until(() => expect(log).toHaveBeenCalled());
  expect(fake.requestsTo("listGroups")).toEqual([]);
  fake.clearFaults();
  fake.fault("listGroupMembers", { kind: "html" });
  await until(() => expect(onError.mock.calls[0][0].operation).toBe("listGroupMembers"));
});

test("a wrong option is refused at once", async () => {
  await expect(reading({ audiance: "everyone" })).rejects.toThrow("audiance");
});

test("a companion starts once for each run, also if it comes late, and its faults end nothing", async () => {
  const { fake, bot, start } = await setUp();
  const steps = [];
  bot.catch((error) => steps.push(error.name));
  bot.use({ start: () => JSON.parse("{"), close: () => steps.push("closed") });
  await start(bot);
  fake.sockets.drop();
  await until(() => expect(fake.sockets.logins).toBe(2));
  bot.use({ start: () => steps.push("late"), close: () => Promise.reject(new TypeError("at close")) });
  await bot.stop();
  expect(steps).toEqual(["SyntaxError", "late", "closed", "TypeError"]);
  expect(() => bot.use(() => undefined)).toThrow("start, close or both");
});

test.each([
  ["never ends", () => new Promise(() => undefined), 50, ["handler_timeout"]],
  ["awaits the bot's stop", (bot) => bot.stop(), Infinity, []],
])("a companion whose close %s does not hold the stop", async (_how, close, handlerTimeoutMs, reported) => {
  const { bot, start } = await setUp();
  const codes = [];
  await start(
    bot.use({ close: () => close(bot) }).catch(({ code }) => codes.push(code)),
    { handlerTimeoutMs },
  );
  await bot.stop();
  expect(codes).toEqual(reported);
});

test("a companion is closed after its start has ended, and none starts once the bot is closing", async () => {
  const { bot, start } = await setUp();
  const [gate, steps] = [Promise.withResolvers(), []];
  bot.use({ start: () => gate.promise.then(() => steps.push("started")), close: () => steps.push("closed") });
  bot.use({ close: () => (bot.use({ start: () => steps.push("too late") }), setImmediate(() => gate.resolve())) });
  await start(bot);
  await bot.stop();
  expect(steps).toEqual(["started", "closed"]);
});
