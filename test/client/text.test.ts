import fc from "fast-check";
import { expect, test } from "vitest";
import { clip, quote } from "../../src/client/text.ts";

const character = fc.constantFrom("a", "周", "𠮷", "e\u0301", "👩‍👩‍👧‍👦", "🇨🇳", "👍🏽", "\r\n");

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
