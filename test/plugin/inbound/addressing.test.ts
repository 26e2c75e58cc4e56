import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePayload } from "../../../src/client/payloads/payload.ts";
import { addressingOf } from "../../../src/chat/addressing.ts";
import { commandIn } from "../../../src/plugin/inbound/addressing.ts";

const pip = { botId: "bot_a", botName: "Pip", ownerUid: "olga" };
const of = (content, mention, identity = pip) => addressingOf({ type: 1, content, mention }, identity);

test.each([
  ["@Pip hi", "name"],
  ["hi @pip", "name"],
  ["＠Pip，在吗", "name"],
  ["@Pip你好", "name"],
  ["@bot_a hi", "name"],
  ["@Pipeline hi", "nobody"],
  ["@Pip2 hi", "nobody"],
  ["请问@Pip", "nobody"],
  ["write to x@Pip.org", "nobody"],
])("with no mention data, %j addresses: %s", (text, by) => {
  expect(of(text).by).toBe(by);
});

test("a Chinese name must be whole, and a name is never a pattern", () => {
  expect(of("@小助 在吗", undefined, { ...pip, botName: "小助" }).by).toBe("name");
  expect(of("@小助手 在吗", undefined, { ...pip, botName: "小助" }).by).toBe("nobody");
  expect(of("@C++ (beta) hi", undefined, { ...pip, botName: "C++ (beta)" }).rest).toBe("hi");
  expect(of("@abc hi", undefined, { ...pip, botName: "a.c" }).by).toBe("nobody");
});

test("usable entities outrank uids, and uids outrank the text", () => {
  const bob = [{ uid: "bob", offset: 0, length: 4 }];
  expect(of("@Bob hi", { uids: ["bot_a"], entities: bob }).by).toBe("nobody");
  expect(of("hi", { uids: ["bot_a"], entities: bob }).by).toBe("name");
  expect(of("@Pip hi", { uids: ["another_pip"] }).by).toBe("nobody");
  expect(of("@Nickname /new", { entities: [{ uid: "bot_a", offset: 0, length: 9 }] })).toMatchObject({
    by: "name",
    rest: "/new",
  });
});

test.each([
  [{ all: 1 }, "everyone"],
  [{ all: true }, "everyone"],
  [{ ais: 1 }, "everyone"],
  [{ all: 0 }, "nobody"],
  [{ humans: 1 }, "nobody"],
  [{ all: 1, humans: 1 }, "nobody"],
])("%j addresses: %s", (mention, by) => {
  expect(of("@all lunch", mention).by).toBe(by);
});

test.each([
  ["/new", "/new"],
  ["／ＮＥＷ", "/NEW"],
  ["/model 全角Ａ", "/model 全角Ａ"],
  ["/etc/hosts is broken", undefined],
  ["/ new", undefined],
  ["say /new", undefined],
])("the command in %j is %j", (text, command) => {
  expect(commandIn(text)).toBe(command);
});

test("any payload is judged without a throw, and names the bot only by its uid or an @", () => {
  const entity = fc.record({
    uid: fc.constantFrom("bot_a", "bob", ""),
    offset: fc.integer({ min: -2, max: 30 }),
    length: fc.integer({ min: -2, max: 30 }),
  });
  const content = fc
    .array(fc.oneof(fc.constantFrom("@", "Pip", " ", "＠", "😀"), fc.string({ unit: "binary" })))
    .map((parts) => parts.join(""));
  const mention = fc.oneof(
    fc.jsonValue(),
    fc.record({ entities: fc.array(entity), uids: fc.subarray(["bot_a", "bob"]) }),
  );
  fc.assert(
    fc.property(content, mention, (text, data) => {
      const { by, rest } = addressingOf(parsePayload({ type: 1, content: text, mention: data }), pip);
      expect(rest.length).toBeLessThanOrEqual(text.length);
      if (by === "name") expect(JSON.stringify(data).includes("bot_a") || /[@＠]pip/i.test(text)).toBe(true);
    }),
  );
});
