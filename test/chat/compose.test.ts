import fc from "fast-check";
import { expect, test } from "vitest";
import { compose } from "../../src/chat/compose.ts";

const people = [
  ["mei", "Mei"],
  ["lin", "Mei Lin"],
  ["bo", "Bo🌙"],
  ["wang", "王伟"],
  ["sam1", "Sam"],
  ["sam2", "Sam"],
  ["u9", "Noor"],
].map(([uid, name]) => ({ uid, name }));
const inGroup = (text, limit = 4000) => compose(text, { limit, people });
const mentioned = ({ content, mention }) =>
  (mention?.entities ?? []).map(({ uid, offset, length }) => `${uid}=${content.slice(offset, offset + length)}`);

test.each([
  ["@Mei Lin and @Bo, write to x@Mei.org", ["lin=@Mei Lin", "bo=@Bo"]],
  ["😀 @Bo🌙 @mei", ["bo=@Bo🌙", "mei=@mei"]],
  ["请@王伟看一下", ["wang=@王伟"]],
  ["@Meir, @Sam and @Nobody", []],
  ["`@Mei` and\n```\n@Mei @all\n```", []],
  ["see https://example.com/@Mei", []],
  ["@[sam2:Sam] @[bad id:X]", ["sam2=@Sam"]],
])("%j mentions %j", (text, expected) => {
  const [payload] = inGroup(text);
  expect(mentioned(payload)).toEqual(expected);
  expect(payload.mention?.all).toBeUndefined();
});

test("someone who is no member is named, and not mentioned", () => {
  expect(compose("@[u9:Noor] done", { limit: 4000, people: [], extraUids: ["u9"] })).toEqual([
    { type: 1, content: "@Noor done", mention: {} },
  ]);
});

test("everyone is sent as the number 1", () => {
  expect(inGroup("@all lunch")[0].mention).toEqual({ all: 1, humans: 1 });
  expect(inGroup("@所有人开会")[0].mention).toEqual({ all: 1, humans: 1 });
  expect(inGroup("@allison")[0].mention).toEqual({});
});

test("a DM has names and no mentions", () => {
  expect(compose("@[u9:Noor] @all", { limit: 4000, people: undefined })).toEqual([
    { type: 1, content: "@Noor @all", mention: {} },
  ]);
});

test("a split never leaves a code fence open", () => {
  const parts = inGroup(`intro\n\n\`\`\`ts\n${"const value = 1;\n".repeat(40)}\`\`\``, 200);
  expect(parts.length).toBeGreaterThan(2);
  for (const { content } of parts) expect((content.match(/```/g) ?? []).length % 2).toBe(0);
});

test("however text is split, no word is lost and every mention points at its own name", () => {
  const word = fc.constantFrom(
    "word",
    "汉字",
    "😀👨‍👩‍👧",
    "\n\n",
    "x".repeat(230),
    "@[u9:Noor Ali]",
    "@Mei Lin",
    "@",
    "\ufffc",
  );
  fc.assert(
    fc.property(fc.array(word, { maxLength: 120 }), (words) => {
      const parts = inGroup(words.join(" "), 200);
      const labels = { "@[u9:Noor Ali]": "u9=@Noor Ali", "@Mei Lin": "lin=@Mei Lin" };
      expect(parts.flatMap(mentioned)).toEqual(words.flatMap((each) => labels[each] ?? []));
      const squeeze = (text) => text.replace(/[\s\ufffc]/g, "");
      expect(squeeze(parts.map(({ content }) => content).join(""))).toBe(
        squeeze(words.join("").replaceAll("@[u9:Noor Ali]", "@Noor Ali")),
      );
      for (const { content } of parts) expect(content.isWellFormed()).toBe(true);
    }),
  );
});

test("any text gives entities that lie inside it and start with an @", () => {
  const piece = fc.oneof(fc.constantFrom("@", "@[", "]", ":", "`", "```", "Mei", "all"), fc.string({ unit: "binary" }));
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      for (const entity of inGroup(pieces.join("")).flatMap(mentioned)) expect(entity).toMatch(/^[\w.-]+=@/);
    }),
    { numRuns: 500 },
  );
});
