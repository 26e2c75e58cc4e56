import fc from "fast-check";
import { expect, test } from "vitest";
import { yesOrNo } from "../../../src/plugin/consent/answers.ts";
import { namesGroup, typedIn } from "../../../src/plugin/consent/typed.ts";

test.each([
  ['what is new in "Design"?', "Design", true],
  ["what did the design group say", "Design", true],
  ["ask group Design", "Design", true],
  ["看看《ＤＥＳＩＧＮ》", "Design", true],
  ["Design群说了什么", "Design", true],
  ["总结一下架构 群", "架构", true],
  ["总结一下「架构」", "架构", true],
  ["架构群里说了什么", "架构群", true],
  ["what did C++ (EU) group say", "C++ (EU)", true],
  ["is the design ready?", "Design", false],
  ["架构怎么样", "架构", false],
  ["the redesign group", "Design", false],
  ["the design groupies", "Design", false],
  ["the Design group", "Design Review", false],
  ['"Design review"', "Design", false],
  ["the Product Design group", "Design", false],
  ["前端架构群", "架构", false],
  ["the Twins group", "Twins", false],
  ["summarize this group", "This", false],
  ["总结本群", "本", false],
  ["总结这个群", "群", false],
  ['"" group', "", false],
])("%j names the group %j: %s", (typed, name, expected) => {
  expect(namesGroup(typed, name, ["Product Design", "前端架构", "twins"])).toBe(expected);
});

test("a name counts in quotes whatever its signs, and never where the text lacks it", () => {
  const name = fc.string({ unit: "grapheme", minLength: 1, maxLength: 12 }).map((text) => `x${text}x`);
  fc.assert(
    fc.property(name, fc.string(), (groupName, text) => {
      expect(namesGroup(`read “${groupName}”`, groupName, [])).toBe(true);
      expect(namesGroup(`${text.replace(/x/gi, "")} group`, groupName, [])).toBe(false);
    }),
    { seed: 20 },
  );
});

test("pasted code and quotations are not her words", () => {
  const content = "mine\n> quoted\n＞ quoted\n```\ncode\n```\nmine too\n~~~\nopen\ncode";
  expect(typedIn([{ payload: { type: 1, content } }]).split(/\n+/)).toEqual(["mine", "mine too", ""]);
});

test("nothing but the word itself is a yes", () => {
  const text = fc.array(fc.constantFrom("yes", "1", "确认", "no", "不", " ", "?", "？", "x", ",", "\n"));
  fc.assert(
    fc.property(text, (parts) => {
      expect(yesOrNo(parts.join("")) === true).toBe(["yes", "1", "确认"].includes(parts.join("").trim()));
    }),
    { seed: 20, numRuns: 500 },
  );
});
