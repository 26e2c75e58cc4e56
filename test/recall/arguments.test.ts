import fc from "fast-check";
import { expect, test } from "vitest";
import { wholeNumber } from "../../src/access/arguments.ts";
import { Refusal } from "../../src/access/result.ts";
import { ANN, codeOf, open, type Options, sample, textsOf } from "./harness.ts";

test("a number reads the same as text, padded, or in full-width digits", () => {
  const property = fc.property(fc.integer({ min: 1 }), (number) => {
    const wide = String(number).replace(/\d/g, (digit) => String.fromCharCode(0xff10 + Number(digit)));
    for (const spelling of [number, `${number}`, ` +${number}\r\n`, `\ufeff${wide}`]) {
      expect(wholeNumber("limit", spelling, 1)).toBe(number);
    }
  });
  fc.assert(property);
});

test("anything is a safe whole number in range, blank, or a short refusal that names the argument", () => {
  const property = fc.property(fc.anything({ withBigInt: true, withNullPrototype: true }), (value) => {
    try {
      const number = wholeNumber("limit", value, 1) ?? 1;
      expect(Number.isSafeInteger(number) && number >= 1).toBe(true);
    } catch (error) {
      expect(error).toBeInstanceOf(Refusal);
      expect((error as Refusal).message).toMatch(/^limit must be .{1,400}$/s);
    }
  });
  fc.assert(property, { numRuns: 500 });
});

test.each([
  { limit: "abc" },
  { limit: -1 },
  { limit: 0 },
  { limit: 1.5 },
  { before: "x" },
  { after: -1 },
  { before: 3, after: 3 },
])("%j is refused by name", async (fields) => {
  const result = await open(sample()).recall.read({ ...ANN, target: "group:g1", ...fields });
  expect(result).toMatchObject({ code: "invalid_argument", error: expect.stringContaining(Object.keys(fields)[0]!) });
});

test("blank arguments count as absent", async () => {
  const blank = { limit: "", before: null as never, after: " " };
  expect(codeOf(await open(sample()).recall.read({ ...ANN, target: "group:g1", ...blank }))).toBe("ok");
});

test.each(["g1", "G1", "group:G1", "channel:g1", "dmwork:g1", "octo:group:g1", " Group：ｇ１ "])(
  "%j is group g1",
  async (target) => {
    const { recall, records } = open(sample());
    expect(textsOf(await recall.read({ ...ANN, target }))).toContain("Decided: we use Kafka, and ship on Friday.");
    expect(records).toMatchObject([{ target: "g1", channelType: 2 }]);
  },
);

test.each([
  "",
  "group:",
  "user:",
  "g1____",
  "user:a____b",
  "group:g1/../g2",
  "group:g1?x",
  "x".repeat(5000),
  undefined,
  5,
  {},
])("malformed target %# asks the server nothing", async (target) => {
  const fake = sample();
  expect(codeOf(await open(fake).recall.read({ ...ANN, target: target as string }))).toBe("invalid_target");
  expect(fake.requests).toEqual([]);
});

test("no target makes a read throw, or shows an outsider another conversation", async () => {
  const { recall } = open(sample());
  const pieces = fc.constantFrom(
    "group:",
    "user:",
    "dmwork:",
    "g1",
    "G1",
    "g2",
    "ann",
    "____",
    "t7",
    "@",
    " ",
    "/",
    "..",
    "s1_",
  );
  const target = fc.oneof(fc.string({ unit: pieces, maxLength: 5 }), fc.string({ unit: "binary" }));
  const property = fc.asyncProperty(target, async (text) => {
    expect((await recall.read({ requester: "zed", origin: "user:zed", target: text })).ok).toBe(false);
  });
  await fc.assert(property, { numRuns: 300 });
});

test.each([
  [{ ownerAcces: "none" }, /ownerAcces/],
  [{ audience: "all" }, /audience: must be one of/],
  [{ sinceJoin: "true" }, /sinceJoin: must be true or false/],
  [{ groups: { g1: { enable: false } } }, /groups\.g1/],
  [{ client: undefined }, /client/],
])("the setting %j is refused, not ignored", (options, message) => {
  expect(() => open(sample(), options as Options)).toThrow(message);
});
