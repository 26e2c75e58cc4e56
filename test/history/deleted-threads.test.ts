import { describe, expect, test } from "vitest";
import { OPERATOR } from "../../src/access/policy.ts";
import { parseTarget } from "../../src/client/target.ts";
import { ANN, BOB, codeOf, live, OLGA, open, sample, textsOf } from "../recall/harness.ts";

const target = "group:g1____t7";
const { signal } = new AbortController();

describe.each(["current", "later"])("on a %s server, a deleted thread", (generation) => {
  function deleted() {
    const fake = sample({ generation });
    const said = fake.post("ann", target, "the secret");
    fake.deleteThread("g1____t7");
    return { fake, said, ...open(fake, { botId: "bot_a" }) };
  }

  test.each([
    ["its newest messages", ANN, {}],
    ["one message", ANN, { seq: 1 }],
    ["a message that it never had", ANN, { seq: 99 }],
    ["the talk around a message", ANN, { around: 2 }],
    ["a compact list", ANN, { compact: true }],
    ["a period", ANN, { since: "2001" }],
    ["the owner", OLGA, {}],
    ["the operator", { requester: OPERATOR }, {}],
    ["someone who joined later", BOB, {}],
    ["a question in its group", { ...ANN, origin: "group:g1" }, {}],
    ["a question that was asked in it", { ...ANN, origin: target }, {}],
    ["a run in it with no requester", { origin: target }, {}],
  ])("is refused as search refuses it, for %s", async (_what, asker, args) => {
    const { fake, recall } = deleted();
    fake.addMember("g1", "bob");
    const result = await recall.read({ ...asker, target, ...args });
    expect(codeOf(result)).toBe("invalid_target");
    expect(result).toEqual(await recall.search({ ...asker, target, query: "secret" }));
  });

  test("tells someone outside its group nothing", async () => {
    const { recall, fake } = deleted();
    expect(codeOf(await recall.read({ ...BOB, target }))).toBe("not_member");
    expect(fake.requestsTo("getThread")).toEqual([]);
  });

  test("gives a turn that waited in it no talk, quote or message", async () => {
    const { recall, said } = deleted();
    const channel = parseTarget(target);
    const quoter = live("olga", target, { type: 1, content: "why?", reply: said });
    expect(await recall.visibleQuote(channel, quoter, signal)).toBeUndefined();
    expect(await recall.visibleMessage(channel, said.message_id, signal)).toBeUndefined();
    await expect(recall.recentMessages(channel, { before: 9, limit: 9, signal })).rejects.toMatchObject({
      code: "invalid_target",
    });
  });
});

test.each([{ kind: "reset" }, { kind: "status", status: 502 }, { kind: "html", status: 200 }])(
  "a thread that cannot be looked up after $kind is not shown",
  async (fault) => {
    const fake = sample();
    const { recall } = open(fake);
    const said = fake.post("ann", target, "the secret");
    fake.fault("getThread", fault);
    for (const origin of [ANN.origin, target])
      expect(codeOf(await recall.read({ ...ANN, origin, target }))).toBe("unavailable");
    await expect(recall.visibleMessage(parseTarget(target), said.message_id, signal)).rejects.toThrow("getThread");
  },
);

test("a question that the bot missed is withdrawn with its thread, and stands if the thread cannot be looked up", async () => {
  const fake = sample();
  const { recall } = open(fake);
  const question = { ...live("ann", target, { type: 1, content: "why?" }), ...fake.post("ann", target, "why?") };
  fake.deleteThread("g1____t7");
  fake.fault("getThread", { kind: "reset" }, { times: 1 });
  expect(await recall.wasWithdrawn(question, signal)).toBe(false);
  expect(await recall.wasWithdrawn(question, signal)).toBe(true);
});

test("an archived thread is still read, with one look-up for its name and its state", async () => {
  const fake = sample();
  fake.archiveThread("g1____t7");
  expect(textsOf(await open(fake).recall.read({ ...ANN, target }))).toHaveLength(2);
  expect(fake.requestsTo("getThread")).toHaveLength(1);
});
