import { expect, test } from "vitest";
import { search } from "../../../src/plugin/commands/search.ts";
import { run, sampleSetup } from "./support.ts";

test("the operator asks a question, and pages through its hits", async () => {
  const { fake, configWith } = await sampleSetup();
  fake.post("ann", "group:g1", "Which venue for the offsite?");
  fake.post("olga", "group:g1", "Lakeside\u001b[2J");
  const flags = { question: "Where is the offsite?", from: "olga", limit: "1" };
  const { exit, out } = await run(search, configWith(), flags);
  expect([exit, out]).toEqual([
    0,
    expect.stringMatching(/\(group:g1, seq \d+\)\n {2}> Ann.*offsite\?\n {2}Olga.*Lakeside/),
  ]);
  expect(out).not.toContain("\u001b");
  const all = { question: flags.question, limit: "1", json: true };
  const first = (await run(search, configWith(), all)).data.data;
  const second = (await run(search, configWith(), { ...all, cursor: first.cursor })).data.data;
  expect(second.messages[0].seq).not.toBe(first.messages[0].seq);
});

test.each([
  [{}, "Give --question"],
  [{ question: "a?", query: "a" }, "not both"],
])("%j is wrong use", async (flags, advice) => {
  const { configWith } = await sampleSetup();
  expect(await run(search, configWith({ locale: "en" }), flags)).toMatchObject({
    exit: 2,
    err: expect.stringContaining(advice),
  });
});

test("a server that is down is a failure, and not an empty answer", async () => {
  const { fake, configWith } = await sampleSetup();
  fake.fault("*", { kind: "html" });
  expect(await run(search, configWith(), { question: "Where?" })).toMatchObject({ exit: 3, out: "" });
});

test.each([
  [
    { overview: true, target: ["Architecture", "General"] },
    /Architecture \(group:g1\): 3 message[^]*We need to pick[^]*7 message\(s\) in all/,
  ],
  [{ countBy: "from", query: "Kafka", also: ["PostgreSQL"] }, /^2 {2}Ann \(ann\)\n1 {2}Olga \(olga\)\n3 {2}in all/],
  [{ unanswered: true, exclude: ["Architecture"] }, /Bob: Where is the key to the attic\?\n[^]*a guess/],
  [{ has: ["link"], compact: "lines" }, /^General \(group:g2\)\n {2}\d+ .*Bob: https:/],
  [
    { target: ["Architecture"], discussion: "SEQ" },
    /^Architecture \(group:g1\)\n[^]*Ann: Which venue\?\n.*Olga: Lakeside/,
  ],
])("the operator's %j", async (flags, expected) => {
  const { fake, configWith } = await sampleSetup();
  if (flags.has) fake.post("bob", "group:g2", "https://a.example");
  if (flags.unanswered) fake.post("bob", "group:g2", "Where is the key to the attic?");
  const discussion = flags.discussion && String(fake.post("ann", "group:g1", "Which venue?").message_seq);
  if (discussion) fake.post("olga", "group:g1", "Lakeside");
  const { exit, out } = await run(search, configWith({ locale: "en" }), { ...flags, discussion });
  expect([exit, out]).toEqual([0, expect.stringMatching(expected)]);
});
