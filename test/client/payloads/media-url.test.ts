import fc from "fast-check";
import { expect, test } from "vitest";
import { resolveMediaUrl } from "../../../src/index.ts";

const apiUrl = "https://chat.example.com/api";
const ROUTE = `${apiUrl}/v1/bot/file/download/`;

test.each([
  ["file/preview/chat/q.pdf", `${ROUTE}chat/q.pdf`],
  ["/file/chat/q.pdf", `${ROUTE}chat/q.pdf`],
  ["chat/周 100%.md", `${ROUTE}chat/%E5%91%A8%20100%25.md`],
  ["chat/%E5%91%A8.md", `${ROUTE}chat/%E5%91%A8.md`],
  ["chat/a?b#c", `${ROUTE}chat/a%3Fb%23c`],
  ["HTTPS://cdn.example.com/a b", "https://cdn.example.com/a%20b"],
  ["javascript:alert(1)", undefined],
  ["http://", undefined],
  ["chat/.%2E/x", undefined],
])("resolves %s", (url, expected) => {
  expect(resolveMediaUrl(url, { apiUrl })).toBe(expected);
});

test("a path never leaves the download route", () => {
  const piece = fc.oneof(
    fc.constantFrom("/", "..", ".", "%2e", "%2F", "%", "\\", "?", "#", "\t", "\ud83d", "file/"),
    fc.stringMatching(/^[a-z周]{1,3}$/),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
      const address = resolveMediaUrl(pieces.join(""), { apiUrl });
      if (address === undefined) return;
      const { href, search, hash } = new URL(address);
      expect([href, href.startsWith(ROUTE), search + hash]).toEqual([address, true, ""]);
    }),
    { numRuns: 3000 },
  );
});
