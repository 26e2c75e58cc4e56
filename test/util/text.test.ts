import fc from "fast-check";
import { expect, test } from "vitest";
import { plainFileName } from "../../src/client/transport/upload-body.ts";
import { clip, clipName, quote, tidy, withShortMarkRuns } from "../../src/util/text.ts";

const character = fc.constantFrom("a", "周", "𠮷", "e\u0301", "👩‍👩‍👧‍👦", "🇨🇳", "👍🏽", "\r\n");

test.each(["\u202e", "\u202a", "\u2066", "\u2069", "\u061c", "\u200f"])(
  "the direction control %j is inert in a name, an id and an error",
  (control) => {
    const text = `report${control}fdp.exe`;
    expect([clipName(text), plainFileName(text), tidy(text)]).toEqual(Array(3).fill("reportfdp.exe"));
    expect(quote(text)).not.toContain(control);
    expect(JSON.parse(quote(text))).toBe(text);
  },
);

test("no run of more than 30 marks is left to normalize, and shorter ones stay as they are", () => {
  const mark = fc.constantFrom("\u0301", "\u0316", "\u0f73", "\uff9e", "\u200d", "\u034f", "\u{1d165}", "\u{e0100}");
  const run = fc.array(mark, { maxLength: 80, size: "max" });
  fc.assert(
    fc.property(fc.array(run, { maxLength: 5 }), (runs) => {
      const textOf = (most) => runs.map((marks) => `a${marks.slice(0, most).join("")}`).join("");
      expect(withShortMarkRuns(textOf(Infinity))).toBe(textOf(30));
    }),
  );
});

test("clip keeps the first characters whole, and marks only a cut", () => {
  fc.assert(
    fc.property(fc.array(character, { maxLength: 20 }), fc.nat(20), (characters, max) => {
      expect(clip(characters.join(""), max)).toBe(
        characters.slice(0, max).join("") + (characters.length > max ? "…" : ""),
      );
    }),
    { numRuns: 1000 },
  );
});

test("clip bounds any text, even one endless character", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), fc.nat(500), fc.nat(10), (start, marks, max) => {
      const text = start + "\u0301".repeat(marks);
      const clipped = clip(text, max);
      expect(clipped.length).toBeLessThanOrEqual(max * 16 + 1);
      expect(clipped.isWellFormed() && text.startsWith(clipped.replace(/…$/, ""))).toBe(true);
    }),
  );
});

test("quote keeps anything on one line", () => {
  fc.assert(
    fc.property(
      fc.anything(),
      fc.constantFrom("\n", "\r", "\u001b", "\u0085", "\u2028", "\u2029"),
      (value, control) => {
        expect(quote(value) + quote(`a${control}b`)).not.toMatch(/[\p{Cc}\u2028\u2029]/u);
      },
    ),
  );
});
