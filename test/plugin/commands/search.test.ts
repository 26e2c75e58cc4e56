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
