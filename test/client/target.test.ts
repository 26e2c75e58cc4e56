import fc from "fast-check";
import { expect, test } from "vitest";
import { readTarget } from "../../src/client/target.ts";
import { DmworkInputError, formatTarget, parseTarget } from "../../src/index.ts";

const id = fc.stringMatching(/^[a-z0-9]([a-z0-9.-]|_[a-z]){0,15}$/);
const channel = fc.oneof(
  fc.record({ channel_id: id, channel_type: fc.constantFrom(1, 2) }),
  fc.tuple(id, id).map((ids) => ({ channel_id: ids.join("____"), channel_type: 5 })),
);
const fullWidth = (text) =>
  text.replace(/[!-~]/g, (character) => String.fromCharCode(character.charCodeAt(0) + 0xfee0));

test.each([
  ["user:ann", "ann", 1],
  ["dmwork:group:G1", "G1", 2],
  ["channel:g1", "g1", 2],
  ["Group ： g1", "g1", 2],
  ["g1____t7", "g1____t7", 5],
  [`s${"6a".repeat(16)}_ann`, "ann", 1],
  ["user:s1_bot", "s1_bot", 1],
])("reads %s", (text, channel_id, channel_type) => {
  expect(parseTarget(text)).toEqual({ channel_id, channel_type });
});

test.each([
  "",
  "g1",
  "group:",
  "group:g1____",
  "group:____t7",
  "group:g1____t7____t8",
  "user:g1____t7",
  "user:ann@bot_a",
  "group:../x",
  `group:${"g".repeat(400)}`,
  undefined,
  null,
  7,
  { channel_id: "g1", channel_type: 3 },
  { channel_id: "g1", channel_type: 5 },
  { channel_id: "g1____t7", channel_type: 2 },
])("refuses %j, and says what to write", (target) => {
  expect(() => parseTarget(target)).toThrow(DmworkInputError);
  expect(() => parseTarget(target)).toThrow(/user:<uid>/);
});

test("reads back what it writes, also padded and in full width", () => {
  fc.assert(
    fc.property(channel, (original) => {
      const text = formatTarget(original);
      for (const spelling of [original, text, `\ufeff ${fullWidth(text)}\r\n`])
        expect(parseTarget(spelling)).toEqual(original);
    }),
  );
});

test("whatever it accepts is a plain id that means the same when it is read again", () => {
  const space = `s${"6a".repeat(16)}_`;
  const piece = fc.oneof(
    fc.constantFrom("user:", "group:", "dmwork:", "____", "_", space, "/", "@"),
    id,
    fc.string({ unit: "binary", maxLength: 2 }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 5 }), (pieces) => {
      const read = readTarget(pieces.join(""));
      if (!read) return;
      expect(read.channel_id).toMatch(/^\w[\w.-]*$/);
      expect(readTarget(read)).toEqual(read);
    }),
    { numRuns: 3000, examples: [[[space, space, "ann"]]] },
  );
});
