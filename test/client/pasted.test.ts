import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { pastedAddress, pastedToken } from "../../src/client/pasted.ts";
import { DmworkClient } from "../../src/index.ts";
import { failureOf, json, refusal, scripted, serve } from "./servers.ts";

const ISSUED = "bf_0123456789abcdef0123456789abcdef";
const OTHER = "bf_fedcba9876543210fedcba9876543210";
const ADDRESS = "https://chat.example.com/api";
const fullWidth = (text) => text.replace(/[!-~]/g, (it) => String.fromCharCode(it.charCodeAt(0) + 0xfee0));

/** § stands for the value. */
const TOKEN_LINES = [
  "DMWORK_BOT_TOKEN=§",
  "DMWORK_BOT_TOKEN = §  # production",
  'export DMWORK_BOT_TOKEN="§"',
  "export DMWORK_BOT_TOKEN='§';",
  '"DMWORK_BOT_TOKEN=§"',
  '$env:DMWORK_BOT_TOKEN = "§"',
  "set DMWORK_BOT_TOKEN=§",
  "PIP=§",
  "  - DMWORK_BOT_TOKEN=§",
  "botToken: §",
  "app_token: §",
  '  "botToken": "§",',
  '{"apiUrl": "https://a.test", "botToken": "§"}',
  "Bearer §",
  "Authorization: Bearer §",
  'Authorization: bearer "§"',
  '-H "Authorization: Bearer §"',
  "--bot-token §",
  "--bot-token=§",
  "--bot-token § --api-url https://a.test",
  "Bot Token：§",
  "**Bot Token:** `§`",
  "令牌：「§」",
  "“§”",
  "```\n§\n```",
  "§,",
  "§;",
  `DMWORK_API_URL=${ADDRESS}\r\n# DMWORK_BOT_TOKEN=${OTHER}\r\nDMWORK_BOT_TOKEN=§\r\n`,
];

describe("a pasted token", () => {
  test.each(TOKEN_LINES)("is found in %j", (line) => {
    for (const value of [ISSUED, "app_0123456789abcdef0123456789abcdef", "bf_bot_a_token"])
      expect(pastedToken(line.replace("§", value))).toEqual({ value });
  });

  test.each([
    `${ISSUED.slice(0, 20)}\r\n  ${ISSUED.slice(20)}`,
    ISSUED.replace("_", "\\_"),
    ISSUED.replace("b", "B"),
    `Your bot app_helper_bot is ready, with the token ${ISSUED}. Keep it secret.`,
  ])("of the server's form is found in %j", (text) => {
    expect(pastedToken(text)).toEqual({ value: ISSUED });
  });

  test.each(["t", "YWJj==", "123:ABC-def", "test-token:1", "bf_a=b"])(
    "of another form, %j, is kept as it is",
    (value) => {
      expect(pastedToken(value)).toEqual({ value });
    },
  );

  test.each([
    ["bf_…", /placeholder/],
    ["DMWORK_BOT_TOKEN=bf_...", /placeholder/],
    ["bf_0123****cdef", /part left out/],
    ["undefined", /placeholder/],
    ["$DMWORK_BOT_TOKEN", /variable's name/],
    ["TOKEN=${DMWORK_BOT_TOKEN}", /variable's name/],
    ["%DMWORK_BOT_TOKEN%", /variable's name/],
    ["${{ secrets.BOT }}", /variable's name/],
    [ADDRESS, /swapped/],
    [`DMWORK_API_URL=${ADDRESS}`, /swapped/],
    [`${ISSUED}\n${OTHER}`, /more than one token/],
    ["bf_0123 4567", /no spaces inside/],
    ["DMWORK_BOT_TOKEN=", /must be the token/],
    ["x".repeat(1_000_000), /must be the token/],
  ])("%# is refused with its cause, and is not repeated", (botToken, cause) => {
    const make = () => new DmworkClient({ apiUrl: ADDRESS, botToken });
    expect(make).toThrow(cause);
    expect(make).toThrow(/^botToken: (?!.*(0123|example))/);
  });

  test("that the server refuses is called odd only if it is", async () => {
    const server = await serve((response) => json(response, refusal("auth_failed", 401), 401));
    const refused = (botToken) => failureOf(new DmworkClient({ apiUrl: server.url, botToken }).heartbeat());
    expect((await refused(ISSUED.slice(0, -1))).message).toContain("may be cut short");
    expect((await refused(ISSUED)).message).toMatch(/Check botToken and apiUrl\.$/);
  });

  test("reaches the server clean", async () => {
    const { client, requests } = scripted(() => ({ status: 200 }), { botToken: `DMWORK_BOT_TOKEN=${ISSUED}\n` });
    await client.heartbeat();
    expect(requests[0].headers.get("authorization")).toBe(`Bearer ${ISSUED}`);
  });

  test("survives any line, invisible characters and full-width forms together", () => {
    const token = fc.stringMatching(/^(bf|app)_[0-9a-f]{32}$/);
    const marks = fc.array(fc.tuple(fc.nat(), fc.constantFrom("\ufeff", "\u200b", "\u00ad", "\u2060", "\u202a")));
    fc.assert(
      fc.property(token, fc.constantFrom(...TOKEN_LINES), marks, fc.boolean(), (value, line, inserted, isWide) => {
        let text = line.replace("§", value);
        for (const [at, mark] of inserted) text = text.slice(0, at % text.length) + mark + text.slice(at % text.length);
        expect(pastedToken(isWide ? fullWidth(text) : text)).toEqual({ value });
      }),
      { seed: 13, numRuns: 500 },
    );
  });

  test("is, whatever the text, a value that fits a header and stays the same when read again, or a fault", () => {
    const piece = fc.oneof(fc.constantFrom(...TOKEN_LINES, ISSUED, "bf_", '"', "\n"), fc.string({ unit: "binary" }));
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 4 }), (pieces) => {
        const pasted = pastedToken(pieces.join(""));
        if ("fault" in pasted) expect(pasted.fault).not.toContain("0123");
        else {
          expect(pasted.value).toMatch(/^[!-~]+$/);
          expect(pastedToken(pasted.value)).toEqual(pasted);
        }
      }),
      { seed: 13, numRuns: 1000 },
    );
  });
});

describe("a pasted address", () => {
  test.each([
    "DMWORK_API_URL=§",
    '\ufeffexport DMWORK_API_URL="§/"\r\n',
    "apiUrl: §  # production",
    '"apiUrl": "§",',
    "--api-url §",
    "API Server：§",
    "§,",
    `DMWORK_API_URL=§\nDMWORK_BOT_TOKEN=${ISSUED}`,
  ])("is found in %j", (line) => {
    expect(pastedAddress(line.replace("§", ADDRESS))).toEqual({ value: ADDRESS });
  });

  test.each([
    [ISSUED, /swapped/],
    [`DMWORK_BOT_TOKEN=${ISSUED}`, /swapped/],
    ["$DMWORK_API_URL", /variable's name/],
    [`A_URL=${ADDRESS}\nB_URL=https://b.test`, /more than one/],
    ["https://a.test/login?url=https://b.test", /without a login or a query/],
    ["a.test/login?url=https://b.test", /without a login or a query/],
    ["app_server:8090", /http\(s\) address/],
  ])("%j is refused with its cause", (text, cause) => {
    expect(pastedAddress(text).fault).toMatch(cause);
  });
});
