import fc from "fast-check";
import { expect, test } from "vitest";
import { parseExact, stringifyExact } from "../../src/cli/verify/exact-json.ts";

const largeId = fc.bigInt({ min: 2n ** 53n, max: 2n ** 63n }).chain((id) => fc.constantFrom(id, -id));

test("a 64-bit id stays a number, and its look-alikes in strings stay text", () => {
  fc.assert(
    fc.property(largeId, fc.string(), fc.integer(), (id, words, small) => {
      const value = { id, list: [id, String(id), small], words: `${words}":${id},"\\` };
      expect(parseExact(stringifyExact(value))).toEqual(value);
    }),
  );
});

test("it accepts exactly what JSON.parse does", () => {
  fc.assert(
    fc.property(fc.json(), (json) => {
      const rounded = JSON.parse(stringifyExact(parseExact(json)));
      expect(rounded).toEqual(JSON.parse(json));
    }),
  );
  for (const broken of ["", "<html>", '{"a":1', "{12345678901234567890:1}"]) expect(parseExact(broken)).toBeUndefined();
});

test("text nested too deeply is refused, not thrown", () => {
  expect(parseExact("[".repeat(100_000) + "]".repeat(100_000))).toBeUndefined();
});
