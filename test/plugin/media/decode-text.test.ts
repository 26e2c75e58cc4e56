import { expect, test } from "vitest";
import { decodeText } from "../../../src/plugin/media/inbound.ts";

const utf16 = Buffer.from("\ufeff周报\r\nok", "utf16le");

test.each([
  ["UTF-8", Buffer.from("周报\nok")],
  ["UTF-8 with a BOM and CRLF", Buffer.from("\ufeff周报\r\nok")],
  ["UTF-16 LE", utf16],
  ["UTF-16 BE", Buffer.from(utf16).swap16()],
  ["GBK", Buffer.from("d6dcb1a80a6f6b", "hex")],
])("a text file in %s reads the same", (_encoding, bytes) => {
  expect(decodeText(bytes)).toBe("周报\nok");
});

test.each([
  Buffer.from("PK\u0003\u0004"),
  Buffer.from("%PDF-1.4\n"),
  Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x1a, 0xff]),
])("a binary file is not text", (bytes) => {
  expect(decodeText(bytes)).toBeUndefined();
});
