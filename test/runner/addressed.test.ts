import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePayload } from "../../src/client/payloads/payload.ts";
import { readAddressed } from "../../src/runner/addressed.ts";

const pip = { botId: "bot_a", botName: "Pip" };
const payloadOf = (given) => parsePayload(typeof given === "string" ? { type: 1, content: given } : given);
const inGroup = (payload, from_uid = "ann") =>
  readAddressed({ from_uid, channel_id: "g1", channel_type: 2, payload: payloadOf(payload) }, pip);
const inDm = (payload, from_uid = "ann") =>
  readAddressed({ from_uid, channel_id: "ann", channel_type: 1, payload: payloadOf(payload) }, pip);
const mentioning = (content, mention) => ({ type: 1, content, mention });

test.each([
  ["@Pip hello", "hello"],
  ["＠pip，在吗", "在吗"],
  ["@bot_a: hello", "hello"],
  ["thanks @Pip, that helps", "thanks, that helps"],
  ["ask @Pip about it", "ask about it"],
  ["@Pip", ""],
  [mentioning("hello", { uids: ["bot_a"] }), "hello"],
  [mentioning("请问@小助 几点", { entities: [{ uid: "bot_a", offset: 2, length: 3 }] }), "请问 几点"],
  [{ type: 2, url: "a.png", mention: { uids: ["bot_a"] } }, "[图片]"],
  ["plain talk", undefined],
  ["@Pipeline is red", undefined],
  [mentioning("@Pip hello", { uids: ["another_pip"] }), undefined],
  [mentioning("@all hello", { all: 1, ais: 1, uids: ["bot_a"] }), undefined],
  [{ type: 1, content: "@Pip secret", visibles: ["ann", "bot_a"] }, undefined],
])("in a group, %j says %j to the bot", (payload, text) => {
  expect(inGroup(payload)?.text).toBe(text);
});

test.each([
  ["/Help", "help", ""],
  ["／ｈｅｌｐ　a  b", "help", "a  b"],
  ["\ufeff\u200b/help\r\nline\r\n", "help", "line"],
  ["/帮助 部署", "帮助", "部署"],
  ["@Pip /help args", "help", "args"],
  ["/help @Pip args", "help", "args"],
  ["/help@pip args", "help", "args"],
  ["/kick @Bob", "kick", "@Bob"],
])("%j is the command %s", (text, name, args) => {
  expect(inDm(text).command).toEqual({ name, args });
  expect(inGroup(text)?.command).toEqual(/@pip/i.test(text) ? { name, args } : undefined);
});

test("a command for another bot is not ours, and a path is no command", () => {
  for (const text of ["/help@other_bot", "/help@Pipeline", "/help@other @Pip"]) expect(inDm(text)).toBeUndefined();
  for (const text of ["@Other /help", "/help @Other"]) expect(inGroup(text)).toBeUndefined();
  expect(inGroup(mentioning("/help@Pip", { entities: [{ uid: "twin", offset: 5, length: 4 }] }))).toBeUndefined();
  expect(inGroup("@Other /help @Pip")).toEqual({ text: "@Other /help" });
  expect(inDm("/usr/bin is full")).toEqual({ text: "/usr/bin is full" });
});

test.each([
  [{ type: 1 }, "[未知消息]"],
  [{ type: 777 }, "[未知消息]"],
  [{ type: 6, lat: 1, lng: 2 }, "[位置信息]"],
  [{ type: 8, url: "a", name: "plan.pdf", caption: 7 }, "[文件: plan.pdf]"],
])("%j has the text %s", (payload, text) => {
  expect(inDm(payload)).toEqual({ text });
});

const picture = { type: "image", url: "a.png" };
const rich = (...parts) => ({ type: 14, content: parts.map((it) => (it.type ? it : { type: "text", text: it })) });

test.each([
  [{ type: 2, url: "a.png", caption: "/cap x" }, "[图片] /cap x"],
  [{ type: 3, url: "a.gif", caption: "\ufeff／ＣＡＰ　x\r\n" }, "[图片] ／ＣＡＰ　x"],
  [{ type: 5, url: "a.mp4", caption: "/cap@Pip x" }, "[视频] /cap x"],
  [{ type: 8, url: "a", name: "/new plan.pdf", caption: "@Pip /cap x" }, "[文件: /new plan.pdf] /cap x"],
  [rich(picture, "/cap x"), "[图片]/cap x"],
  [rich("/cap x", picture), "/cap x[图片]"],
  [rich({ type: "file", url: "a", name: "a.pdf" }, "@Pip ", picture, "/cap x"), expect.stringContaining("a.pdf")],
])("the words beside a picture or a file are a command: %j", (payload, text) => {
  expect(inDm(payload)).toMatchObject({ text, command: { name: "cap", args: "x" } });
  expect(inGroup(payload)?.command).toEqual(
    /@Pip/.test(JSON.stringify(payload)) ? { name: "cap", args: "x" } : undefined,
  );
});

test("a caption's mention is found by its entity, and a file's name or a forward is no command", () => {
  const entity = (offset) => ({ mention: { entities: [{ uid: "bot_a", offset, length: 3 }] } });
  expect(inGroup({ type: 2, url: "a", caption: "@小助 /cap x", ...entity(0) }).command.args).toBe("x");
  expect(inGroup({ ...rich(picture, "@小助 /cap x"), ...entity(4) }).command.args).toBe("x");
  expect(inDm({ type: 2, url: "a", caption: "/cap@Other x" })).toBeUndefined();
  const forward = { type: 11, msgs: [{ payload: { type: 1, content: "/cap x" } }] };
  for (const payload of [{ type: 8, url: "a", name: "/cap x" }, forward]) expect(inDm(payload).command).toBeUndefined();
});

test("its own words, notices, signals and words under another's name say nothing to the bot", () => {
  const marks = [{ obo_fanout: true }, { actual_sender_uid: "x_bot" }, { event: { type: "group_md_updated" } }];
  const silent = [{ type: 1002, content: "hi" }, { type: 20 }, { type: 99, cmd: "typing" }];
  for (const payload of [...silent, ...marks.map((mark) => ({ type: 1, content: "hi", ...mark }))])
    expect(inDm(payload), JSON.stringify(payload)).toBeUndefined();
  for (const uid of ["bot_a", ""]) expect(inGroup("@Pip hi", uid)).toBeUndefined();
  expect(inDm("hi", "bob")).toBeUndefined();
});

test("whatever a payload holds, its text is a string and a command's arguments end it", () => {
  const content = fc
    .array(fc.constantFrom("/", "／", "@", "Pip", "help", " ", "\n", "，", "😀"))
    .map((all) => all.join(""));
  const payloads = fc.record({
    type: fc.oneof(fc.constant(1), fc.nat(21)),
    content: fc.oneof(content, fc.jsonValue()),
  });
  fc.assert(
    fc.property(payloads, (payload) => {
      const { text, command } = inDm(payload) ?? { text: "" };
      expect(text.endsWith(command?.args ?? "")).toBe(true);
    }),
    { numRuns: 500 },
  );
});
