import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { saysOptOut } from "../../src/access/opt-outs.ts";
import { ANN, codeOf, live, open, sample, temporaryFolder } from "../recall/harness.ts";

const READ = { ...ANN, target: "group:g1" };
const OPT_OUT = "crossChannelQueryable: false";
const DOWN = { kind: "status", status: 502 } as const;

test.each([
  "\ufeff---\r\ncrossChannelQueryable: false\r\n---\r\n",
  "- **crossChannelQueryable**: **false**",
  "1. **crossChannelQueryable:** False  # keep it here",
  "> `crossChannelQueryable = false`",
  "CROSSCHANNELQUERYABLE：ＦＡＬＳＥ",
  "本群设置crossChannelQueryable：\u3000false。",
  '{ "crossChannelQueryable": "false" }',
  "| crossChannelQueryable | false |",
  "cross_channel_queryable: no",
  "cross\\_channel\\_queryable: false",
  "crossChannelQueryable == false",
  "<b>crossChannelQueryable</b>:&nbsp;false",
  "crossChannelQueryable: true\ncrossChannelQueryable: false",
  ...[
    "关闭",
    "禁止",
    "disabled",
    "「false」",
    "falsehood",
    "never",
    "",
    "true/false",
    "是否",
    "trueish",
    "not true",
    "true → false",
  ].map((value) => `crossChannelQueryable: ${value}`),
  "跨群查询（crossChannelQueryable）：false",
  "crossChannelQueryable:\n  false",
  "crossChannelQueryable is off here",
  "Cross-Channel Queryable — no",
  "cross\u200bChannel\u202eQueryable: 0",
  "crossChannelQueryable: true, crossChannelQueryable: false",
])("%j opts out", (markdown) => expect(saysOptOut(markdown)).toBe(true));

test.each([
  "",
  "crossChannelQueryable: true",
  "crossChannelQueryable: true # not false",
  "跨群查询（crossChannelQueryable）：「true」",
  "crossChannelQueryable：允许。",
  "| crossChannelQueryable | Yes | since May |",
  '{ "crossChannelQueryable": true, "other": false }',
  "queryable: false",
])("%j does not opt out", (markdown) => expect(saysOptOut(markdown)).toBe(false));

test("the line is read as people type it, wherever it stands", () => {
  const pick = fc.constantFrom<string[]>;
  const gap = pick("", " ", "  ", "\t", "\u3000", "\u00a0");
  const line = fc.record({
    lead: pick("", "- ", "* ", "1. ", "  + ", "> ", "## ", "\ufeff"),
    mark: pick("", "**", "__", "`", '"'),
    key: fc.mixedCase(fc.constant("crossChannelQueryable")),
    gaps: fc.tuple(gap, gap),
    sign: pick(":", "：", "=", "＝"),
    value: fc.mixedCase(pick("false", "true")),
    tail: pick("", " # why", " // 原因", " <!-- note -->", ";", "。"),
    end: pick("\n", "\r\n"),
    around: fc.tuple(fc.string({ unit: "grapheme" }), fc.string({ unit: "grapheme" })),
  });
  const property = fc.property(line, ({ lead, mark, key, gaps, sign, value, tail, end, around }) => {
    const text = `${lead}${mark}${key}${mark}${gaps[0]}${sign}${gaps[1]}${mark}${value}${mark}${tail}`;
    expect(saysOptOut([around[0], text, around[1]].join(end))).toBe(value.toLowerCase() === "false");
  });
  fc.assert(property, { numRuns: 1000 });
});

test("an opt-out, and its lifting, hold from the next read on with no event", async () => {
  const fake = sample();
  const { recall } = open(fake);
  const codes = [];
  for (const content of ["", OPT_OUT, "# Rules"]) {
    fake.setMd("g1", content, { silent: true });
    codes.push(codeOf(await recall.read(READ)));
  }
  expect(codes).toEqual(["ok", "opted_out", "ok"]);
});

test("an unreadable GROUP.md denies nothing, but the last known opt-out stands, also after a restart", async () => {
  const [fake, stateDir] = [sample(), temporaryFolder()];
  const first = open(fake, { stateDir }).recall;
  fake.setMd("g1", OPT_OUT);
  await first.read(READ);
  await first.close();

  const fault = fake.fault("getGroupMd", DOWN);
  const second = open(fake, { stateDir }).recall;
  expect(codeOf(await second.read({ ...ANN, target: "group:G1____t7" }))).toBe("opted_out");
  expect(codeOf(await second.read({ ...ANN, target: "group:g2" }))).toBe("ok");

  fault.clear();
  fake.setMd("g1", "");
  await second.read(READ);
  fake.fault("getGroupMd", DOWN);
  expect(codeOf(await open(fake, { stateDir }).recall.read(READ))).toBe("ok");
});

test("an event makes GROUP.md be fetched, and an imitated one lifts nothing", async () => {
  const fake = sample();
  const { recall, parts } = open(fake);
  const event = (type: string) =>
    live("ann", "group:g1", { type: 1, content: "crossChannelQueryable: true", event: { type } });
  fake.setMd("g1", OPT_OUT);
  recall.observe(event("group_md_updated"));
  await vi.waitUntil(() => parts.sources.access.optOuts.lastKnown("g1"), 20_000);

  fake.fault("getGroupMd", DOWN);
  recall.observe(event("group_md_deleted"));
  recall.observe(event("group_md_updated"));
  expect(codeOf(await recall.read(READ))).toBe("opted_out");
});

test("a slow, older answer does not lift an opt-out that a later one found", async () => {
  const fake = sample();
  const { recall, parts } = open(fake);
  const hold = fake.hold("getGroupMd", { after: true });
  const slow = recall.read(READ);
  await hold.arrived;
  fake.setMd("g1", OPT_OUT);
  expect(codeOf(await recall.read(READ))).toBe("opted_out");
  hold.release();
  expect(codeOf(await slow)).toBe("opted_out");
  expect(parts.sources.access.optOuts.lastKnown("g1")).toBe(true);
});

test("a file of opt-outs that cannot be read stops other conversations, not the current one", async () => {
  const stateDir = temporaryFolder();
  mkdirSync(join(stateDir, "opt-outs.jsonl", "in-the-way"), { recursive: true });
  const { recall } = open(sample(), { stateDir });
  expect(await recall.read(READ)).toMatchObject({ code: "unavailable", error: expect.stringContaining("state") });
  expect(codeOf(await recall.read({ ...READ, origin: "group:g1" }))).toBe("ok");
});

test("the stored sample opens", () => {
  const stateDir = temporaryFolder();
  copyFileSync(new URL("../samples/opt-outs-v1.jsonl", import.meta.url), join(stateDir, "opt-outs.jsonl"));
  const { parts, errors } = open(sample(), { stateDir });
  expect([parts.sources.access.optOuts.lastKnown("G1"), parts.sources.access.optOuts.lastKnown("g2"), errors]).toEqual([
    true,
    false,
    [],
  ]);
});
