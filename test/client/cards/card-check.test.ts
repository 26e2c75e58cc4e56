import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inspectCard, KNOWN_RULES } from "../../../src/client/cards/card-check.ts";
import { checkCard } from "../../../src/client/cards/card-gate.ts";
import { readMarkdown } from "../../../src/client/cards/card-markdown.ts";
import { DmworkCardError } from "../../../src/index.ts";
import { isValidCard, plainOf, PROFILE } from "../../../src/testing/cards/rules.ts";
import { blocks, cardPayloads, nested } from "./card-arbitraries.ts";

const payloadOf = (card, profile = "octo/v2") => ({ type: 17, card_version: "1.5", profile, card });
const text = (words, more) => ({ type: "TextBlock", text: words, ...more });

function faultOf(payload, use = "send") {
  try {
    checkCard(payload, use);
    return undefined;
  } catch (error) {
    if (error instanceof DmworkCardError) return error;
    throw error;
  }
}

test("the client and the fake, written apart, judge every card alike", () => {
  const verdicts = { true: 0, false: 0 };
  fc.assert(
    fc.property(cardPayloads, (payload) => {
      const isValid = isValidCard(payload);
      verdicts[isValid]++;
      expect(faultOf(payload)?.message).toEqual(isValid ? undefined : expect.any(String));
      if (!isValid) return;
      const counted = Buffer.byteLength(inspectCard(payload, KNOWN_RULES).text);
      expect(counted).toBeLessThanOrEqual(Buffer.byteLength(plainOf(payload)));
    }),
    { seed: 17, numRuns: 2000 },
  );
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(500);
});

test("any JSON in a card's place gives a verdict, and the same one", () => {
  const anywhere = fc
    .jsonValue()
    .chain((value) => fc.constantFrom(value, { body: value }, { body: [value] }, { actions: [value] }));
  fc.assert(
    fc.property(anywhere, (card) => {
      const payload = JSON.parse(JSON.stringify(payloadOf(card)));
      expect(faultOf(payload) === undefined).toBe(isValidCard(payload));
    }),
    { seed: 17, numRuns: 500 },
  );
});

test("the built-in rules are the recorded server's", () => {
  expect(PROFILE).toMatchObject(KNOWN_RULES);
});

test.each([
  [{ body: [{ type: "Media" }] }, "card.body[0].type", /no element "Media". Use one of TextBlock, /],
  [{ actions: [{ type: "Action.Execute" }] }, "card.actions[0].type", /no action "Action.Execute". Use one of /],
  [{ actions: [{ type: "Action.Submit" }] }, "card.actions[0].id", /needs an id/],
  [
    { body: [text("a", { id: "x" })], actions: [{ type: "Action.Submit", id: "x" }] },
    "card.actions[0].id",
    /card.body\[0\] also has the id "x"/,
  ],
  [
    { body: [text("a"), nested(1, text("see [a](notes.md)"))] },
    "card.body[1].items[0].text",
    /"notes.md" is not an absolute.*TextRun/,
  ],
  [
    { body: [{ type: "FactSet", facts: [{ title: "To", value: "<a@b.c>" }] }] },
    "card.body[0].facts[0].value",
    /"a@b.c"/,
  ],
  [{ body: [{ type: "Image", url: "https://a.com/100%" }] }, "card.body[0].url", /%25/],
  [{ body: blocks(201) }, "card.body[200]", /more than 200 nodes/],
  [{ body: [nested(16, text("a"))] }, `card.body[0]${".items[0]".repeat(16)}`, /more than 16 deep/],
  [
    { actions: [{ type: "Action.ToggleVisibility", targetElements: ["x"] }] },
    "card.actions[0].targetElements[0]",
    /no element has the id "x"/,
  ],
  [{ version: "1.6" }, "card.version", /Write "1.5"/],
])("a fault has its place, cause and fix: %#", (card, place, message) => {
  expect(faultOf(payloadOf(card))).toMatchObject({
    code: "card_invalid",
    place,
    message: expect.stringMatching(message),
  });
});

test("a button under the display profile is told which profile to take", () => {
  const payload = payloadOf({ actions: [{ type: "Action.Submit", id: "a" }] }, "octo/v1");
  expect(faultOf(payload).message).toContain('Set profile to "octo/v2"');
});

test.each([
  ["send", 524_288],
  ["edit", 65_535],
])("text counts twice towards the size on %s, to the byte", (use, limit) => {
  const sized = (length, pad = "") => ({ ...payloadOf({ body: [text("x".repeat(length))] }), pad });
  const room = limit - JSON.stringify({ ...sized(0), plain: "" }).length;
  const pad = "p".repeat(room % 2);
  expect(faultOf(sized(Math.floor(room / 2), pad), use)).toBeUndefined();
  expect(faultOf(sized(Math.floor(room / 2), `${pad}p`), use)).toMatchObject({
    code: "payload_too_large",
    place: "card",
  });
});

describe("Markdown", () => {
  test.each([
    ["[a](b) ![c](d 't')", ["b"]],
    ["- a\n  - [b](c)\n> <xy:z>", ["c", "xy:z"]],
    ["[a [b](c)](d)", ["c"]],
    ["[`a`](b_(c))", ["b_(c)"]],
    ["[R] and [x][r]\n\n[r]: b", ["b", "b"]],
    ["```\n[a](b)\n```\n[c](d)", ["d"]],
  ])("finds the links in %j", (markdown, links) => {
    expect(readMarkdown(markdown).links).toEqual(links);
  });

  test.each([
    "`a\n[b](c)`",
    "    [a](b)",
    "-     [a](b)",
    "- ```\n  [a](b)\n  ```",
    "````\n```\n[a](b)",
    "<pre>\n\n[a](b)",
    'a <b title="[c](d)">',
    "[a](b c)",
    "[unused]: b",
    '[r]: https://example.com\n"[a](b)"',
    "[r]\n\n[r]: https://example.com\n[r]: b",
    "[a][r](b)\n\n[r]: https://example.com",
  ])("takes nothing in %j for a bad link", (markdown) => {
    expect(faultOf(payloadOf({ body: [text(markdown)] }))).toBeUndefined();
  });

  test("an address and code that the server leaves out of `plain` count once", () => {
    const markdown = `[a](https://example.com/${"x".repeat(25_000)})\n\n\`\`\`\n${"y".repeat(25_000)}\n\`\`\``;
    expect(faultOf(payloadOf({ body: [text(markdown)] }), "edit")).toBeUndefined();
  });
});
