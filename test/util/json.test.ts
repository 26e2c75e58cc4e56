import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "../../src/util/json.ts";

const ID_KEYS = ["message_id", "source_message_id", "obo_origin_message_id"];
const LOOK_ALIKES = ['{"message_id":1}', ',"message_id":2,', '\\",\\"message_id\\":3}', "{", ",", "\\", "message_id"];

const text = fc
  .array(fc.oneof(fc.constantFrom(...LOOK_ALIKES), fc.string({ maxLength: 3 })), { maxLength: 3 })
  .map((parts) => parts.join(""));
const key = fc.oneof(fc.constantFrom(...ID_KEYS, "message_idstr", "message_ids", 'x"message_id', ',"message_id'), text);
const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map((id) => JSON.rawJSON(String(id)));
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(int64, text, fc.constantFrom(null, true, 1.5, 1e21)),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(key, fc.oneof(int64, tie("value")), { maxKeys: 3 }),
  ),
}));

test("agrees with a parser that sees each number's source, also on look-alikes inside strings", () => {
  const exact = (name, parsed, { source }) =>
    ID_KEYS.includes(name) && /^-?\d+$/.test(source ?? "") ? source : parsed;
  fc.assert(
    fc.property(value, fc.constantFrom("", " ", "\t"), (document, indent) => {
      const json = JSON.stringify(document, null, indent);
      expect(parseJson(json)).toEqual(JSON.parse(json, exact));
    }),
    { numRuns: 3000 },
  );
});

test("gives undefined for text that is not JSON", () => {
  expect(["", "<html>", '{"message_id":1'].map(parseJson)).toEqual([undefined, undefined, undefined]);
});
