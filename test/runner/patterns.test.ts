import { expect, onTestFinished, test, vi } from "vitest";
import { echo, setUp } from "./harness.ts";

const buttons = (...ids) => ({ actions: ids.map((id) => ({ type: "Action.Submit", id, title: id })) });

test("a command comes first, then the first pattern that fits, then the general handler", async () => {
  const { bot, start, dm, next } = await setUp();
  bot.message(({ text, reply }) => reply(`other ${text}`));
  bot.message(/^done: (?<what>.+)/gi, ({ match, reply }) => reply(`done ${match.groups.what}`));
  bot.message(/done/y, ({ reply }) => reply("second"));
  await start(bot.command("done", ({ reply }) => reply("command")));
  const forward = { type: 11, msgs: [{ from_uid: "bob", payload: { type: 1, content: "done" } }] };
  for (const [written, answer] of [
    ["done: a", "done a"],
    ["Done: ｂ", "done ｂ"],
    ["\u200bｄｏｎｅ： c", "done c"],
    [{ type: 2, url: "a.png", caption: "done: d" }, "done d"],
    ["not done", "second"],
    ["not done", "second"],
    ["/done", "command"],
    ["hello", "other hello"],
    [forward, expect.stringMatching(/^other /)],
  ]) {
    dm("ann", written);
    expect(await next()).toEqual(answer);
  }
});

test("in a group a pattern needs the mention, and does not see it", async () => {
  const { fake, bot, start, next } = await setUp();
  await start(bot.message(/^roll (\d+)$/, ({ match, reply }) => reply(match[1])));
  for (const text of ["roll 1", "@Pip roll it", "@Pip roll 2"]) fake.post("ann", "group:g1", text);
  expect(await next()).toBe("2");
});

test("a button's own handler comes before a pattern, which gives the value in the id", async () => {
  const { fake, bot, start, next } = await setUp();
  bot.press(({ reply }) => reply("other"));
  bot.press(/^vote:(.+)$/g, ({ sender, match, reply }) => reply(`${sender.name} ${match[1]}`));
  await start(bot.press("vote:none", ({ reply }) => reply("own")));
  const ids = ["vote:周五", "vote:a:b", "vote:none", "veto"];
  const card = await bot.client.cards.send("group:g1", buttons(...ids));
  await next();
  for (const id of ids) fake.press("olga", card, id);
  expect([await next(), await next(), await next(), await next()]).toEqual(["Olga 周五", "Olga a:b", "own", "other"]);
});

test("the same pattern twice, or one with no handler, is refused", async () => {
  const { bot } = await setUp();
  expect(() => bot.message(/a/g, echo).message(/a/, echo)).toThrow("already a handler for /a/");
  expect(() => bot.press(/a/)).toThrow("must be a function");
  expect(() => bot.message(/b/, "x")).toThrow("must be a function");
});

test.each(["current", "older"])("the sender's name is there in a DM, a group and a thread (%s)", async (generation) => {
  const { fake, bot, start, dm, next } = await setUp({ generation });
  await start(bot.message(({ sender, reply }) => reply(JSON.stringify(sender))));
  dm("ann", "hi");
  expect(await next()).toBe('{"uid":"ann","name":"Ann"}');
  fake.post("bob", "group:g2", "@Pip hi");
  expect(await next()).toBe('{"uid":"bob","name":"Bob"}');
  fake.post("olga", "group:g1____t7", "@Pip hi");
  expect(await next()).toBe('{"uid":"olga","name":"Olga"}');
});

test("a name is looked up again after five minutes, and a failure is reported and leaves the last known one", async () => {
  const { fake, bot, start, dm, next } = await setUp();
  const onError = vi.fn();
  const ask = () => (dm("ann", "hi"), next());
  await start(bot.message(({ sender, reply }) => reply(sender.name)).catch(onError));
  fake.fault("getUser", { kind: "html" }, { times: 1 });
  expect([await ask(), await ask(), await ask()]).toEqual(["ann", "Ann", "Ann"]);
  expect([fake.requestsTo("getUser").length, onError.mock.calls.length]).toEqual([2, 1]);

  const now = Date.now;
  const clock = vi.spyOn(Date, "now").mockImplementation(() => now() + 301_000);
  onTestFinished(() => clock.mockRestore());
  fake.fault("getUser", { kind: "html" }, { times: 1 });
  expect(await ask()).toBe("Ann");
  fake.fault("getUser", { kind: "rewrite", change: (body) => body.replace('"Ann"', '"Anna"') });
  expect(await ask()).toBe("Anna");
});

test("an avatar, which may not look people up, answers with the uid as the name and reports nothing", async () => {
  const { fake, bot, start, dm, next } = await setUp({ generation: "later" });
  const onError = vi.fn();
  fake.makeAvatar();
  await start(bot.message(({ sender, reply }) => reply(sender.name)).catch(onError));
  dm("ann", "hi");
  expect([await next(), onError.mock.calls]).toEqual(["ann", []]);
  await expect(bot.client.users.get("ann")).rejects.toThrow("Use an ordinary bot");
});
